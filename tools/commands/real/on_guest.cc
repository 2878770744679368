// Sends jobs to a guest and reads its answers; and, in the guest, answers them.
#include <fmt/format.h>

#include <sstream>

#include "tools/commands/real/machines.h"
#include "tools/language/parser.h"
#include "tools/machines/guest/guest.h"

namespace timersim {
namespace {

// A job is a line of options, the file's name and the scenario. An answer is
// a line of JSON, and then the output.
std::string write_job(const RealJob& job, const Source& source) {
  return fmt::format("{} {} {} {} {:d} {:d} {} {}\n{}{}", static_cast<int>(job.kind),
                     job.profile != nullptr ? job.profile->name : "-", job.tolerance.ns(),
                     job.trace.format, job.trace.explain, job.trace.style.colour, job.trace.width,
                     source.name().size(), source.name(), source.text());
}

std::pair<RealJob, Source> read_job(const std::string& text) {
  RealJob job;
  int kind = 0;
  std::string profile;
  int64_t tolerance = 0;
  size_t name_size = 0;
  std::istringstream(text) >> kind >> profile >> tolerance >> job.trace.format >>
      job.trace.explain >> job.trace.style.colour >> job.trace.width >> name_size;
  job.kind = static_cast<RealJob::Kind>(kind);
  job.profile = find_profile(profile);
  job.tolerance = Duration(tolerance);
  const size_t name = text.find('\n') + 1;
  return {job, Source(text.substr(name, name_size), text.substr(name + name_size))};
}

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
    const auto scenario = parse(sources[i], all_profiles().front());
    if ((!scenario || scenario->config.profile.highres) != boot.highres) continue;
    boot.jobs.push_back(write_job(job, sources[i]));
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
  const auto [job, source] = read_job(text);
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

void serve_guest_jobs() { serve_if_guest(answer_job); }

}  // namespace timersim
