#include "tools/analysis/explore/unvaried.h"

namespace timersim {
namespace {

// Not a choice, a range, or the -1 that stands for any error.
bool expects_one_result(const Call* call) {
  if (call == nullptr || call->result.alternatives.size() != 1) return false;
  const Alternative& only = call->result.alternatives.front();
  return only.kind != Alternative::Kind::range || (only.low == only.high && only.low != -1);
}

}  // namespace

std::optional<UnvariedPoint> as_unvaried(const PortabilityWatch::Finding& finding) {
  const Call* const call = finding.call;
  const auto relied_on_if = [&](bool condition) {
    return UnvariedPoint{finding.point, finding.where, condition};
  };
  using enum OpenPoint;
  switch (finding.point) {
    // Only what one call returns is open.
    case overrun_before_delivery:
    case overrun_without_signal:
    case odd_timer_setting:
    case unknown_itimer:
    case alarm_rounding:
    case clock_privilege:
    case setting_other_clock:
    case early_wake_up: return relied_on_if(expects_one_result(call));
    case long_usleep: return relied_on_if(call->result.alternatives.size() < 2);
    case callback_mask: return relied_on_if(!call->fields.fields.empty());

    // What happens next is open.
    case bad_pointer:
    case sleep_and_alarm:
    case jump_out_of_sleep:
    case monotonic_origin:
    case hard_cpu_limit:
    case signal_call:
    case stacked_handlers: return relied_on_if(true);
    case itimer_mixed:  // The rule alarm_call varies the rest of it.
      if (call->spec->id != CallId::sleep && call->spec->id != CallId::usleep) return std::nullopt;
      return relied_on_if(true);

    // POSIX.1-2001 requires EINVAL. No file could use a NULL sigevent or a CPU clock without the
    // other two.
    case invalid_timer_id:
    case default_signal:
    case cpu_accounting: return relied_on_if(false);

    default: return std::nullopt;
  }
}

}  // namespace timersim
