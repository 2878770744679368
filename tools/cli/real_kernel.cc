#include "tools/cli/real_kernel.h"

#include <fmt/format.h>

#include <sstream>

#include "tools/cli/files.h"
#include "tools/language/parser.h"
#include "tools/language/spelling.h"
#include "tools/language/value_parser.h"
#include "tools/machines/guest/guest.h"

namespace timersim {
namespace {

Duration parse_tolerance(const std::string& text) try {
  const Source source("", text);
  Tokens tokens(source);
  NameTable names;
  tokens.load(source.lines().front());
  const Duration tolerance = parse_duration({tokens, names, all_profiles().front()});
  if (!tokens.at(Token::Kind::end)) tokens.fail_expecting("nothing more");
  return tolerance;
} catch (const Mistake& mistake) {
  throw UsageError{"--tolerance: " + mistake.message};
}

// For a guest, a job is a line of options, the file's name and the scenario. An answer is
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

// Fills in the results of those sources that want this kind of boot.
void run_in_boot(const std::vector<Source>& sources, const RealOptions& options, Boot boot,
                 std::vector<RealResult>& results) {
  std::vector<size_t> places;
  for (size_t i = 0; i < sources.size(); ++i) {
    const auto scenario = parse(sources[i], all_profiles().front());
    if ((!scenario || scenario->config.profile.highres) != boot.highres) continue;
    boot.jobs.push_back(write_job(options, sources[i]));
    places.push_back(i);
  }
  if (places.empty()) return;
  const auto answers = run_in_guest(boot);
  if (!answers) throw UsageError{answers.error()};
  for (size_t job = 0; job < places.size(); ++job) {
    const std::string& file = sources[places[job]].name();
    const std::optional<RealResult> answer = read_answer((*answers)[job], file);
    if (!answer) throw UsageError{"the guest's answer for " + file + " was garbled"};
    results[places[job]] = *answer;
  }
}

}  // namespace

RealOptions real_options(const Arguments& arguments, Duration usual_tolerance) {
  if (arguments.has("kernel") != same_word(arguments.text("on").value_or(""), "qemu")) {
    throw UsageError{"--on qemu and --kernel IMAGE go together"};
  }
  const auto profile = arguments.text("profile");
  const auto tolerance = arguments.text("tolerance");
  return {{arguments.has("update") ? RealJob::Kind::update : RealJob::Kind::check,
           profile ? &profile_named(*profile) : nullptr,
           tolerance ? parse_tolerance(*tolerance) : usual_tolerance},
          arguments.text("kernel")};
}

std::optional<RealOptions> real_options_if_asked(const Arguments& arguments) {
  using Options = std::vector<std::string>;
  const std::string machine = arguments.choice("on", {"sim", "host", "qemu"});
  const bool on_model = machine == "sim";
  for (const std::string& option :
       on_model ? Options{"kernel", "tolerance"}
                : Options{"portability", "max-steps", "max-threads", "max-timers"}) {
    if (!arguments.has(option)) continue;
    throw UsageError{"--" + option +
                     (on_model ? " is for a real kernel: see --on" : " works only on the model")};
  }
  if (on_model) return std::nullopt;
  return real_options(arguments, machine == "host" ? kHostTolerance : kGuestTolerance);
}

std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options) {
  std::vector<RealResult> results(sources.size());
  if (options.kernel_image) {
    for (const bool highres : {true, false}) {
      run_in_boot(sources, options, {*options.kernel_image, highres}, results);
    }
    return results;
  }
  const RunningKernel kernel = RunningKernel::find(/*is_guest=*/false);
  for (size_t i = 0; i < sources.size(); ++i) results[i] = do_real_job(options, sources[i], kernel);
  return results;
}

std::vector<RunResult> check_files_on_real_kernel(std::span<const std::string> paths,
                                                  std::istream& standard_input,
                                                  const RealOptions& options) {
  std::vector<tl::expected<Document, Diagnostic>> documents;
  std::vector<Source> sources;
  for (const std::string& path : paths) {
    documents.push_back(read_document(path, standard_input));
    if (documents.back()) sources.push_back(documents.back()->source);
  }
  const std::vector<RealResult> done = run_on_real_kernel(sources, options);
  std::vector<RunResult> results;
  for (auto next = done.begin(); const auto& document : documents) {
    const auto finish = [&](RealResult result) -> RunResult {
      if (result.output.empty()) return result;
      result.updated = true;
      const auto written = replace_file(result.file, encode(result.output, document->encoding));
      return written ? RunResult(result) : broken(written.error());
    };
    results.push_back(document ? finish(*next++) : broken(document.error()));
  }
  return results;
}

std::string answer_in_guest(const std::string& text) {
  const auto [job, source] = read_job(text);
  const RealResult result = do_real_job(job, source, RunningKernel::find(/*is_guest=*/true));
  std::ostringstream answer;
  write_json(answer, {static_cast<const RunResult*>(&result), 1});
  return answer.str() + result.output;
}

}  // namespace timersim
