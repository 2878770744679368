// What keeps a program from the host's clock, with or without a tracer.
#pragma once

namespace timersim::exec {

// Binds the calling process and all its descendants, for good:
//
// - They lose CAP_SYS_TIME, and cannot gain any privilege.
// - A call that sets or adjusts a clock is not made, and raises SIGSYS instead. So does every call
//   through the i386 or x32 ABI. A tracer can answer in the kernel's place, but neither it nor a
//   later filter can let the call through.
// - The sleeps raise SIGSYS too, since a tracer can turn that straight into the signal that ends
//   one.
// - The calls that routes.h lists as untraced are simply made.
// - Every other call stops for the tracer, or fails with ENOSYS if there is none.
//
// Gives 0, or an error number.
int confine_this_process();

// Whether this x86-64 call is one that raises SIGSYS.
bool is_trapped(int number);

}  // namespace timersim::exec
