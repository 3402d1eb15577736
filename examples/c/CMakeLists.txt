cmake_minimum_required(VERSION 3.26)
project(equalize_bmp LANGUAGES C)

find_package(histeq 0.1 REQUIRED)
add_executable(equalize_bmp equalize_bmp.c)
target_link_libraries(equalize_bmp PRIVATE histeq::histeq)
