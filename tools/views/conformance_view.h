// What `conform` reports.
#pragma once

#include <functional>
#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "tools/analysis/conform/conformance.h"
#include "tools/views/report.h"

namespace timersim {

// The text of the C program for a file of the suite.
using CTextOf = std::function<std::string(const SuiteFile&)>;

// One result for each clause, for the writers of TAP and JUnit.
std::vector<RunResult> as_results(const Conformance& system);

// "87 conform, 2 violate, 0 unsupported, 6 could not tell"
std::string totals_of(const Conformance& system);
// Empty, unless the log is cut short.
std::string warning_about(const Conformance& system);

void write_conformance_text(std::ostream& out, const Conformance& system, Style style);
void write_conformance_json(std::ostream& out, std::span<const Conformance> systems,
                            const CTextOf& c_text);
// Sets the systems side by side.
void write_conformance_page(std::ostream& out, std::span<const Conformance> systems,
                            const CTextOf& c_text);

}  // namespace timersim
