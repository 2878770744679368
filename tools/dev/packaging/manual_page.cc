#include <fmt/format.h>

#include "tools/cli/command_line.h"
#include "tools/dev/packaging/describe.h"

#include "tools/language/calls.h"

namespace timersim {
namespace {

// tools/package fills in the date.
constexpr std::string_view kPage = R"(.TH TIMERSIM 1 @DATE@ "timersim {version}" "User Commands"
.nh
.ad l
.SH NAME
timersim \- {summary}
.SH SYNOPSIS
.B timersim
.I COMMAND
.RI [ OPTION ...]
.RI [ ARGUMENT ...]
.br
.B timersim \-\-help
|
.B \-\-version
.SH DESCRIPTION
A scenario is a text file, named
.IR *.tsim ,
that lists calls as a C program would make them, with the results and signals that must follow:
.PP
.RS
.EX
sigaction(SIGALRM, catch)
alarm(2) = 0
@2s expect SIGALRM
.EE
.RE
.PP
.B timersim
checks it in simulated time against a model of a kernel, or in real time against a real one.
.SH COMMANDS
{commands}.SH PROFILES
A scenario's
.B profile
line, or
.BR \-\-profile ,
chooses the system to model:
{profiles}.
.SH CALLS
.EX
{calls}.EE
.SH "EXIT STATUS"
{statuses}
.B exec
passes on its program's status.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.TP
.B TIMERSIM_HISTORY
Where
.B repl
keeps its history, in place of
.IR \(ti/.timersim_history .
.SH FILES
These are under
.IR /usr ,
or wherever the tarball was unpacked.
.TP
.I share/timersim/scenarios
The library of scenarios. The examples above are run in the folder that holds it.
.TP
.I share/doc/timersim
The manual. Start with
.I docs/lessons.md
or
.IR docs/language.md .
.SH "SEE ALSO"
.BR alarm (2),
.BR setitimer (2),
.BR timer_create (2),
.BR timerfd_create (2),
.BR signal (7)
)";

// Text that roff shows as it is written.
std::string plain(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '.' && (escaped.empty() || escaped.ends_with('\n'))) escaped += "\\&";
    switch (c) {
      case '\\': escaped += "\\e"; break;
      case '-': escaped += "\\-"; break;
      case '\'': escaped += "\\(aq"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string section_on(const Command& command) {
  std::string text = fmt::format(".SS timersim {} [OPTION...] {}\n{}\n", command.name,
                                 plain(command.operands), plain(command.summary));
  for (const Option& option : command.options) {
    if (long_name(option) == "help") continue;
    text += fmt::format(".TP\n.B {}\n{}\n", plain(usage_of(option)), plain(option.help));
  }
  return text + ".PP\n.EX\n" + plain(command.examples) + ".EE\n";
}

}  // namespace

std::string manual_page() {
  std::string commands;
  for (const Command& command : all_commands()) commands += section_on(command);
  std::string profiles;
  for (const Profile& profile : all_profiles()) {
    profiles += (profiles.empty() ? "" : ", ") + plain(profile.name);
  }
  std::string calls;
  for (const CallSpec& call : all_calls()) calls += plain(call.usage()) + "\n";
  return fmt::format(kPage, fmt::arg("version", kVersion), fmt::arg("summary", plain(kSummary)),
                     fmt::arg("commands", commands), fmt::arg("profiles", profiles),
                     fmt::arg("calls", calls), fmt::arg("statuses", plain(kExitStatuses)));
}

}  // namespace timersim
