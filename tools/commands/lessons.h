// Checks an attempt at one of the lessons' exercises.
#pragma once

#include "tools/classroom/lessons/lesson.h"
#include "tools/commands/run_limits.h"
#include "tools/views/report.h"

namespace timersim {

// It passes if the exercise is done. Otherwise its diagnostics say what is left to do.
RunResult check_exercise(const Exercise& exercise, const Source& attempt,
                         const RunLimits& limits = {});

}  // namespace timersim
