// The Machine that plays a scenario's program to the model: it makes each thread's calls, and
// runs the bodies of its handlers.
#include "tools/machines/model/simulator.h"

#include <deque>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "kernel/kernel.h"
#include "tools/language/parser.h"
#include "tools/machines/model/active_call.h"
#include "tools/machines/model/file_choices.h"

namespace timersim {
namespace {

// A stack frame: the script's call, a handler or a SIGEV_THREAD callback.
struct Frame {
  enum class Kind : uint8_t { script, handler, callback };

  Kind kind = Kind::script;
  const std::vector<Call>* body = nullptr;
  size_t next_call = 0;
  std::unique_ptr<ActiveCall> call;
  std::optional<SignalInfo> unannounced;  // A callback's signal, until its thread first runs.
  bool has_yielded = false;               // Before its next call.
};

// Innermost last. A thread that is free has none, and no entry.
using Stack = std::vector<Frame>;

std::optional<NameId> find_unbound_name(const Call& call, const Names& names) {
  for (const Argument& argument : call.arguments) {
    const std::optional<NameId> name = name_in(argument);
    if (name && !names.value_of(*name)) return name;
  }
  return std::nullopt;
}

class Simulator final : public Machine {
 public:
  Simulator(const Scenario& scenario, TraceListener* tracer, Chooser* chooser = nullptr)
      : scenario_(scenario),
        system_(scenario, tracer),
        file_choices_(chooser == nullptr ? scenario.choices : std::span<const ChoiceSetting>(),
                      system_.names) {
    if (file_choices_.next() != nullptr) chooser = &file_choices_;
    if (chooser != nullptr) kernel_.set_chooser(*chooser);
  }

  const Names& names() const override { return system_.names; }
  Instant now() const override { return kernel_.now(); }
  bool is_alive(Tid thread) const override { return kernel_.is_alive(thread); }
  std::optional<Snapshot> snapshot() const override { return kernel_.snapshot(); }
  const ChoiceSetting* unused_choice() const override { return file_choices_.next(); }
  void set_timer_device_fault(bool faulty) override { kernel_.set_timer_device_fault(faulty); }
  void suspend(Duration length) override { kernel_.suspend(length); }
  void request(Tid thread, const Call& call) override { request_ = {thread, &call}; }

  Observation next(Instant limit) override {
    while (observations_.empty()) {
      if (announced_ != nullptr) {
        make_call(*std::exchange(announced_, nullptr));
        continue;
      }
      // The script goes on only when all else at this instant is done.
      const bool may_start = request_ && !request_->roused && !stacks_.contains(request_->thread);
      const Instant until = may_start ? now() : limit;
      const Upcall upcall = unused_choice() == nullptr ? kernel_.run_until(until)
                                                       : file_choices_.run_until(kernel_, until);
      const auto* const pause = std::get_if<Pause>(&upcall);
      if (pause == nullptr) {
        std::visit([&](const auto& what) { handle(what); }, upcall);
      } else if (may_start && *pause == Pause::time_reached) {
        rouse_for_request(*request_);
      } else {
        return *pause;
      }
    }
    Observation first = std::move(observations_.front());
    observations_.pop_front();
    return first;
  }

 private:
  struct Request {
    Tid thread;
    const Call* call;
    bool roused = false;
  };

  void rouse_for_request(Request& request) {
    if (is_alive(request.thread)) {
      request.roused = true;
      return kernel_.rouse(request.thread);
    }
    observations_.emplace_back(
        CallRefused{{request.call, request.thread, {}, true}, CallRefused::Why::thread_has_ended});
    request_.reset();
  }

  static void handle(Pause /*handled by the caller*/) {}

  void handle(const HandlerEntered& entered) {
    const Signal signal = entered.info.signal;
    system_.counts.add(entered.process, entered.info);
    if (!only_counted_.contains(signal)) {
      observations_.emplace_back(
          ThreadEvent{Expect::Kind::signal, entered.thread, entered.process, entered.info, now()});
    }
    const std::vector<Call>* const body = scenario_.body_of(entered.handler);
    if (body == nullptr) return kernel_.sigreturn(entered.thread);
    stacks_[entered.thread].push_back({Frame::Kind::handler, body});
  }

  void handle(const Resumed& resumed) {
    const Tid thread = resumed.thread;
    if (const auto found = stacks_.find(thread); found != stacks_.end()) {
      return step_thread(thread, found->second, resumed.result);
    }
    const Pid process = kernel_.process_of(thread);
    if (system_.library.is_helper(thread, process)) {
      if (const auto callback = system_.library.run_helper(process, resumed.result.has_value())) {
        stacks_[callback->thread].push_back({.kind = Frame::Kind::callback,
                                             .body = scenario_.body_of(callback->function),
                                             .unannounced = callback->info});
      }
    } else if (request_ && request_->thread == thread) {
      const Call& call = *request_->call;
      request_.reset();
      announce(stacks_[thread].emplace_back(), {&call, thread, process, true});
    } else {
      kernel_.idle(thread);
    }
  }

  void handle(const ThreadEnded& ended) {
    abandon(ended.thread);
    observations_.emplace_back(ended);
  }

  void handle(const ProcessEnded& ended) {
    if (ended.status.signal == 0) return;
    observations_.emplace_back(ThreadEvent{Expect::Kind::killed,
                                           first_thread_of(ended.process),
                                           ended.process,
                                           {.signal = ended.status.signal},
                                           now()});
  }

  // Takes one step in the thread's innermost function. The kernel then resumes it for the next.
  void step_thread(Tid thread, Stack& stack, const Result<int64_t>& result) {
    Frame& frame = stack.back();
    const Pid process = kernel_.process_of(thread);
    if (const std::unique_ptr<ActiveCall> call = std::move(frame.call)) {
      observations_.emplace_back(CallReturned{call->invocation(), call->finish(result)});
      if (frame.kind != Frame::Kind::script) return;
    } else if (const auto info = std::exchange(frame.unannounced, {})) {
      observations_.emplace_back(
          ThreadEvent{Expect::Kind::callback, thread, process, *info, now()});
      return;
    } else if (frame.body != nullptr && frame.next_call < frame.body->size()) {
      frame.has_yielded = !frame.has_yielded && kernel_.yield(thread);
      if (frame.has_yielded) return;
      return announce(frame, {&(*frame.body)[frame.next_call++], thread, process, false});
    }
    const Frame::Kind finished = frame.kind;
    stack.pop_back();
    if (stack.empty()) stacks_.erase(thread);
    switch (finished) {
      case Frame::Kind::script: return kernel_.idle(thread);
      case Frame::Kind::handler: return kernel_.sigreturn(thread);
      case Frame::Kind::callback: return kernel_.exit_thread(thread);
    }
  }

  // The call is made by the next next(), so that it is reported before what it causes.
  void announce(Frame& frame, const Invocation& invocation) {
    if (const auto name = find_unbound_name(*invocation.call, names())) {
      observations_.emplace_back(CallRefused{invocation, CallRefused::Why::name_is_unbound, *name});
      return;
    }
    frame.call = std::make_unique<ActiveCall>(system_, invocation);
    announced_ = frame.call.get();
    file_choices_.count_call();
    observations_.emplace_back(CallStarted{invocation});
  }

  void make_call(ActiveCall& call) {
    if (const std::optional<Created> created = call.start()) {
      system_.names.record(*created);
      observations_.emplace_back(*created);
    }
    if (call.has_jumped()) return leave_handlers(call.invocation().thread);
    if (call.invocation().call->spec->id != CallId::exec) return;
    // exec discards the stacks of the caller and of the first thread, whose id the caller takes.
    const Tid caller = call.invocation().thread;
    const Tid first = first_thread_of(call.invocation().process);
    Frame only{.call = std::move(stacks_.at(caller).back().call)};
    abandon(caller);
    abandon(first);
    stacks_[first].push_back(std::move(only));
  }

  // The thread is left in an empty function, so it is free once any new handlers have run. A
  // callback's thread ends instead.
  void leave_handlers(Tid thread) {
    const bool is_callback = stacks_.at(thread).front().kind == Frame::Kind::callback;
    abandon(thread, /*by_jump=*/true);
    stacks_[thread].push_back({is_callback ? Frame::Kind::callback : Frame::Kind::script});
  }

  void abandon(Tid thread, bool by_jump = false) {
    if (request_ && request_->thread == thread) request_->roused = false;
    const auto stack = stacks_.extract(thread);
    if (stack.empty()) return;
    const std::unique_ptr<ActiveCall>& call = stack.mapped().front().call;
    if (call && call->invocation().scripted)
      observations_.emplace_back(CallAbandoned{call->invocation(), by_jump});
  }

  const Scenario& scenario_;
  const SignalSet only_counted_ = scenario_.tallied - scenario_.expected;
  SimulatedSystem system_;
  Kernel& kernel_ = system_.kernel;
  FileChoices file_choices_;
  std::unordered_map<Tid, Stack> stacks_;
  std::optional<Request> request_;
  ActiveCall* announced_ = nullptr;
  std::deque<Observation> observations_;  // Not yet given to the checker.
};

}  // namespace

std::unique_ptr<Machine> make_simulator(const Scenario& scenario, TraceListener* tracer) {
  return std::make_unique<Simulator>(scenario, tracer);
}

std::optional<Failure> simulate(const Scenario& scenario, RunListener& listener,
                                TraceListener* tracer, Chooser* chooser) {
  Simulator machine(scenario, tracer, chooser);
  return check(scenario, machine, listener);
}

bool holds_on_model(const Source& source, const Profile& profile) {
  auto scenario = parse(source, profile);
  if (!scenario) return false;
  scenario->config.max_steps = 2'000'000;
  RunListener nobody;
  return !simulate(*scenario, nobody);
}

}  // namespace timersim
