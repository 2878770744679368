// Marks a sheet: a file with the setting `quiz TOPIC SEED`.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "tools/classroom/quiz/topics.h"
#include "tools/language/source.h"
#include "tools/views/report.h"

namespace timersim {

bool is_sheet(const Source& source);

struct SheetId {
  const Topic* topic;
  int64_t seed;
};

// Nothing if there is no `quiz` setting, or it is wrong.
std::optional<SheetId> id_of_sheet(const Source& source);
// What follows `Name:`. A line that was typed outranks the comment that a class's sheets come with.
std::string_view name_on_sheet(const Source& source);

// The problem is made again from its seed, so editing the rest of a sheet gains nothing. Each
// answer is tried among the right ones, so one slip costs one mark. The result never shows a right
// answer that the sheet lacks.
RunResult mark(const Source& sheet);

}  // namespace timersim
