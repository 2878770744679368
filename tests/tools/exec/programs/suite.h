// A small conformance suite. `suite FILE` runs the cases of FILE.c, each in a process of its own.
// A case prints only what holds however late a real kernel is, so that its output can be compared.
#pragma once

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MS 1000000L
#define SECOND (1000 * MS)
#define HOUR (3600 * SECOND)

void add_case(const char* file, const char* name, void (*body)(void));
void check(int holds, const char* claim);

#define CASE(name)                                                                               \
  static void name(void);                                                                        \
  __attribute__((constructor)) static void add_##name(void) { add_case(__FILE__, #name, name); } \
  static void name(void)
#define CHECK(claim) check(!!(claim), #claim)
#define FAILS(call, error) check((call) == -1 && errno == (error), #call " fails with " #error)
#define SHOW(value) printf("  %s = %ld\n", #value, (long)(value))

// Times are in nanoseconds.
long read_clock(clockid_t clock);
long now(void);
struct timespec span(long time);
void nap(long time);
void set_itimer(int which, long value, long interval);
timer_t make_timer(clockid_t clock, int signal);
void set_timer(timer_t timer, int flags, long value, long interval);

// The handler of `catch_signal` counts its calls, and keeps the last details.
extern volatile sig_atomic_t caught[NSIG];
extern siginfo_t last_info;
void handle(int signal, void (*handler)(int, siginfo_t*, void*), int flags);
void catch_signal(int signal, int flags);
sigset_t set_of(int signal);
void block(int signal);
void unblock(int signal);
int is_blocked(int signal);
int is_pending(int signal);
// Waits until a blocked signal has been caught this often.
void await_caught(int signal, int times);

int status_of(pid_t child);
pthread_t start_thread(void* (*body)(void*), void* argument);

int listen_on_loopback(int type);
int connect_to(int server, int type);
void set_time_out(int file, int option, long time);
// Gives the slave end of a new pseudo-terminal.
int open_terminal(int* master);

// Call before any attempt to set a clock. Ends the process unless it then lacks the right to.
void give_up_privileges(void);
