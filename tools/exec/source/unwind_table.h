// Steps from a stack frame to its caller's, by a file's .eh_frame. C libraries are built without
// frame pointers, so nothing less leads from a system call back to the program's own code.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>

#include "tools/exec/real/tracee.h"
#include "tools/exec/source/elf_file.h"

namespace timersim::exec {

// The registers, by DWARF's numbers.
struct StackFrame {
  static constexpr size_t kStackPointer = 7;
  static constexpr size_t kProgramCounter = 16;

  static StackFrame innermost(Tracee& tracee);
  Address pc() const { return registers[kProgramCounter]; }

  std::array<uint64_t, kProgramCounter + 1> registers;
};

class UnwindTable {
 public:
  explicit UnwindTable(ElfFile::Section eh_frame);

  // `address` is where the frame is in the file. Code that the table lacks is taken to have pushed
  // nothing, as is so of a C library's stubs. Nothing if the rule is a DWARF expression.
  std::optional<StackFrame> caller_of(const StackFrame& frame, uint64_t address,
                                      const Tracee& tracee) const;

 private:
  struct Function {
    uint64_t size = 0;
    int64_t data_factor = 0;
    std::string_view common_program;
    std::string_view program;
  };

  std::map<uint64_t, Function> functions_;  // By their starts.
};

}  // namespace timersim::exec
