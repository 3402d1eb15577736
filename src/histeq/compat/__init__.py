"""Functions with the names, signatures and results of OpenCV's, scikit-image's and Pillow's."""
