// A line of options, and then texts, each after its size: the job's profile, the scenario's name
// and text, and the path, name and text of each profile file that the scenario names.
#include "tools/commands/real/guest_job.h"

#include <fmt/format.h>

#include <map>
#include <sstream>
#include <utility>

#include "tools/language/parser.h"
#include "tools/language/profile_finder.h"

namespace timersim {
namespace {

std::string with_size(std::string_view text) { return fmt::format("{}:{}", text.size(), text); }

std::string read_sized(std::istream& in) {
  size_t size = 0;
  (in >> size).ignore();
  std::string text(size, '\0');
  in.read(text.data(), std::ssize(text));
  return text;
}

std::shared_ptr<ProfileFinder> read_profile_files(std::istream& in) {
  std::map<std::string, ProfileFinder::File> files;
  while (in.peek() != std::istream::traits_type::eof()) {
    const std::string path = read_sized(in);
    const std::string name = read_sized(in);
    files.emplace(path, ProfileFinder::File{Source(name, read_sized(in)), name});
  }
  return std::make_shared<ProfileFinder>(
      [files](const std::string& path) -> tl::expected<ProfileFinder::File, std::string> {
        if (files.contains(path)) return files.at(path);
        return tl::unexpected<std::string>("it is missing, or is not a text file");
      });
}

}  // namespace

std::string write_guest_job(const RealJob& job, const Source& source) {
  std::string text =
      fmt::format("{} {} {} {:d} {:d} {}\n", static_cast<int>(job.kind), job.tolerance.ns(),
                  job.trace.format, job.trace.explain, job.trace.style.colour, job.trace.width);
  text += with_size(job.profile != nullptr ? write_profile_file(*job.profile) : "");
  text += with_size(source.name()) + with_size(source.text());
  if (!source.profiles()) return text;
  profiles_of(source);  // Has the files read.
  for (const auto& [path, file] : source.profiles()->files()) {
    text += with_size(path) + with_size(file.source.name()) + with_size(file.source.text());
  }
  return text;
}

GuestJob read_guest_job(const std::string& text) {
  RealJob job;
  int kind = 0;
  int64_t tolerance = 0;
  std::istringstream in(text);
  in >> kind >> tolerance >> job.trace.format >> job.trace.explain >> job.trace.style.colour >>
      job.trace.width;
  job.kind = static_cast<RealJob::Kind>(kind);
  job.tolerance = Duration(tolerance);
  const std::string profile_text = read_sized(in);
  const OwnedProfile profile =
      profile_text.empty() ? nullptr : parse_profile_file(Source("", profile_text)).value();
  job.profile = profile.get();
  std::string name = read_sized(in);
  std::string scenario = read_sized(in);
  return {job, Source(std::move(name), std::move(scenario), read_profile_files(in)), profile};
}

}  // namespace timersim
