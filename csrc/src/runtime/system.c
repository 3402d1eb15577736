#define _GNU_SOURCE /* for sched_getaffinity */

#include "runtime/system.h"

#include "runtime/threading.h"

#ifdef _WIN32

#include <process.h>

int histeq_processor_count(void) {
    DWORD_PTR allowed = 0, all = 0;
    if (!GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) || allowed == all)
        return (int)MAX(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1);
    int count = 0;
    for (; allowed; allowed &= allowed - 1)
        count++;
    return MAX(count, 1);
}

static unsigned __stdcall enter(void *body) {
    (*(const ThreadBody *)body)();
    return 0;
}

bool histeq_start_thread(const ThreadBody *body) {
    uintptr_t thread = _beginthreadex(NULL, 0, enter, (void *)body, 0, NULL);
    if (thread)
        CloseHandle((HANDLE)thread);
    return thread != 0;
}

/* Windows moves the position even when it is told where to read. */
bool histeq_read_at(int descriptor, uint64_t offset, uint8_t *bytes, size_t size) {
    (void)descriptor, (void)offset, (void)bytes, (void)size;
    return false;
}

#else

#include <sched.h>
#include <signal.h>
#include <unistd.h>

/* musl's default, 128 KiB, leaves kernels too little room for their blocks. */
enum { STACK_BYTES = 1 << 20 };

int histeq_processor_count(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return (int)MAX(online, 1);
}

static void *enter(void *body) {
    (*(const ThreadBody *)body)();
    return NULL;
}

bool histeq_start_thread(const ThreadBody *body) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);

    /* A new thread inherits its creator's signal mask. */
    sigset_t all, previous;
    sigfillset(&all);
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGBUS);
    pthread_sigmask(SIG_BLOCK, &all, &previous);
    pthread_t thread;
    bool started = pthread_create(&thread, &attributes, enter, (void *)body) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);

    pthread_attr_destroy(&attributes);
    return started;
}

bool histeq_read_at(int descriptor, uint64_t offset, uint8_t *bytes, size_t size) {
    const off_t position = (off_t)offset;
    return (uint64_t)position == offset &&
           pread(descriptor, bytes, size, position) == (ssize_t)size;
}

#endif
