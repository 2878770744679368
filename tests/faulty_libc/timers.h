// What the library remembers of a timer.
#pragma once

#include "faults.h"

struct timer {
  timer_t id;
  clockid_t clock;
  struct sigevent event;
  long long created;
  struct itimerspec last_set;
  int overruns_read;
};

struct timer* timer_of(timer_t id);
