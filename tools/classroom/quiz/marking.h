// Marks a sheet: a file with the setting `quiz TOPIC SEED`.
#pragma once

#include "tools/language/source.h"
#include "tools/views/report.h"

namespace timersim {

bool is_sheet(const Source& source);

// The problem is made again from its seed, so editing the rest of a sheet gains nothing. Each
// answer is tried among the right ones, so one slip costs one mark. The result never shows a right
// answer that the sheet lacks.
RunResult mark(const Source& sheet);

}  // namespace timersim
