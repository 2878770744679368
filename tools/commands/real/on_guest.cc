// Sends jobs to a guest and reads its answers; and, in the guest, answers them.
#include <sstream>

#include "tools/commands/real/guest_job.h"
#include "tools/commands/real/machines.h"
#include "tools/language/parser.h"
#include "tools/machines/guest/guest.h"

namespace timersim {
namespace {

// An answer is a line of JSON, and then the output.
std::optional<RealResult> read_answer(const std::string& answer, const std::string& file) {
  const size_t line_end = answer.find('\n');
  std::optional<RunResult> result = read_json(answer.substr(0, line_end), file);
  if (!result) return std::nullopt;
  return RealResult{std::move(*result), answer.substr(line_end + 1)};
}

// Fills in the results of the sources whose `highres` setting matches the boot's.
void run_in_boot(const std::vector<Source>& sources, const RealJob& job, Boot boot,
                 std::vector<RealResult>& results) {
  std::vector<size_t> places;
  for (size_t i = 0; i < sources.size(); ++i) {
    const auto scenario =
        parse(sources[i], job.profile != nullptr ? *job.profile : all_profiles().front());
    if ((!scenario || scenario->config.profile.highres) != boot.highres) continue;
    boot.jobs.push_back(write_guest_job(job, sources[i]));
    places.push_back(i);
  }
  if (places.empty()) return;
  const auto answers = run_in_guest(boot);
  if (!answers) throw UsageError{answers.error()};
  for (size_t i = 0; i < places.size(); ++i) {
    const std::string& file = sources[places[i]].name();
    const std::optional<RealResult> answer = read_answer((*answers)[i], file);
    if (!answer) throw UsageError{"the guest's answer for " + file + " was garbled"};
    results[places[i]] = *answer;
  }
}

std::string answer_job(const std::string& text) {
  const auto [job, source, profile] = read_guest_job(text);
  const RealResult result = run_on_this_kernel({source}, job, /*is_guest=*/true).front();
  std::ostringstream answer;
  write_json(answer, {static_cast<const RunResult*>(&result), 1});
  return answer.str() + result.output;
}

}  // namespace

std::vector<RealResult> run_on_guest(const std::vector<Source>& sources, const RealJob& job,
                                     const std::string& kernel_image) {
  std::vector<RealResult> results(sources.size());
  for (const bool highres : {true, false})
    run_in_boot(sources, job, {kernel_image, highres}, results);
  return results;
}

std::string run_program_on_guest(const std::string& program, const std::string& kernel_image) {
  const auto answers = run_in_guest({.kernel_image = kernel_image, .jobs = {program}});
  if (!answers) throw UsageError{answers.error()};
  return answers->front();
}

void serve_guest_jobs() { serve_if_guest(answer_job); }

}  // namespace timersim
