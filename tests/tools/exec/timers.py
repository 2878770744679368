"""An hour of interval-timer signals, beside threads that sleep and wait."""
import signal
import threading
import time

start = time.monotonic()
ticks = []
done = threading.Event()


def report(what):
    print(f"{what} at {time.monotonic() - start:.0f}", flush=True)


def sleeper():
    time.sleep(1000)
    report("slept")


def waiter():
    report(f"event {done.wait(timeout=2000)}")
    report(f"event {done.wait(timeout=9000)}")


signal.signal(signal.SIGALRM, lambda *_: ticks.append(1))
signal.setitimer(signal.ITIMER_REAL, 60, 60)
threads = [threading.Thread(target=body) for body in (sleeper, waiter)]
for thread in threads:
    thread.start()
while len(ticks) < 60:
    signal.pause()
signal.setitimer(signal.ITIMER_REAL, 0)
report(f"{len(ticks)} ticks")
done.set()
for thread in threads:
    thread.join()

signal.signal(signal.SIGVTALRM, lambda *_: ticks.clear())
signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
while ticks:
    pass
print("computed")
