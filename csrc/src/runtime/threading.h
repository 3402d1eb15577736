/* Locks, conditions and one-time initialisation, on POSIX and Windows. */
#ifndef HISTEQ_THREADING_H
#define HISTEQ_THREADING_H

#include "common.h"

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

typedef SRWLOCK Mutex;
typedef CONDITION_VARIABLE Condition;
typedef INIT_ONCE Once;
#define MUTEX_INIT SRWLOCK_INIT
#define CONDITION_INIT CONDITION_VARIABLE_INIT
#define ONCE_INIT INIT_ONCE_STATIC_INIT

#define mutex_lock AcquireSRWLockExclusive
#define mutex_unlock ReleaseSRWLockExclusive
#define condition_wait(condition, mutex) SleepConditionVariableSRW(condition, mutex, INFINITE, 0)
#define condition_signal WakeConditionVariable

static inline void run_once(Once *once, void (*function)(void)) {
    BOOL pending = FALSE;
    if (InitOnceBeginInitialize(once, 0, &pending, NULL) && pending) {
        function();
        InitOnceComplete(once, 0, NULL);
    }
}

#else

#include <pthread.h>

typedef pthread_mutex_t Mutex;
typedef pthread_cond_t Condition;
typedef pthread_once_t Once;
#define MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
#define CONDITION_INIT PTHREAD_COND_INITIALIZER
#define ONCE_INIT PTHREAD_ONCE_INIT

#define mutex_lock pthread_mutex_lock
#define mutex_unlock pthread_mutex_unlock
#define condition_wait pthread_cond_wait
#define condition_signal pthread_cond_signal
#define run_once pthread_once

#endif

#endif
