// The results of `run`, and the formats in which they are reported.
#pragma once

#include <cstdint>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "tools/views/diagnostic.h"

namespace timersim {

enum class Verdict : uint8_t {
  passed,
  failed,
  broken,           // The file is wrong, or cannot be read or written. Counts as failed.
  known_failure,    // Counts as skipped.
  unexpected_pass,  // Of a known failure. Counts as passed.
  skipped,          // It cannot hold on this machine.
};

std::string_view name_of(Verdict verdict);

// Of a quiz sheet.
struct Score {
  int right = 0;
  int total = 0;
};

// Of one file on one profile.
struct RunResult {
  std::string file;
  std::string profile;  // Empty if the file could not be read.
  Verdict verdict = Verdict::passed;
  bool updated = false;
  std::vector<Diagnostic> diagnostics;
  std::optional<Score> score;

  // "FILE (PROFILE)".
  std::string title() const;
  // The message of the first error or failure, or else of the first note.
  std::string reason() const;
  std::string details(Style style = {}) const;
};

// For a file that cannot be read, written or run.
inline RunResult broken(const Diagnostic& why) {
  return {why.file, "", Verdict::broken, false, {why}};
}

struct Summary {
  explicit Summary(std::span<const RunResult> results);

  int passed = 0;
  int failed = 0;
  int skipped = 0;
  int broken = 0;  // Among the failed.
};

// Text is written as results come in, so it has two parts.
void write_text_result(std::ostream& out, const RunResult& result, Style style);
void write_text_summary(std::ostream& out, const Summary& summary);

void write_tap(std::ostream& out, std::span<const RunResult> results);
void write_junit(std::ostream& out, std::span<const RunResult> results);
void write_json(std::ostream& out, std::span<const RunResult> results);
// Reads back what write_json() wrote for one result, as the result for `file`.
std::optional<RunResult> read_json(const std::string& text, const std::string& file);

}  // namespace timersim
