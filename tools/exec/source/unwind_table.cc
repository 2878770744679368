#include "tools/exec/source/unwind_table.h"

#include <vector>

#include "tools/exec/source/byte_reader.h"

namespace timersim::exec {
namespace {

// Where the caller's registers are. Offsets count from the canonical frame address, which is the
// caller's stack pointer. At first the rule is that for a function's first instruction.
struct FrameRule {
  uint64_t base = StackFrame::kStackPointer;
  uint64_t offset = sizeof(Address);
  std::map<uint64_t, uint64_t> saved_at = {{StackFrame::kProgramCounter, -sizeof(Address)}};
  std::map<uint64_t, uint64_t> moved_to;
};

// DWARF's DW_CFA_ instructions. The last three have an operand in their low six bits.
enum class FrameOp : uint8_t {
  nop = 0x00,
  advance_loc1 = 0x02,
  advance_loc2 = 0x03,
  advance_loc4 = 0x04,
  restore_extended = 0x06,
  undefined = 0x07,
  in_register = 0x09,
  remember_state = 0x0a,
  restore_state = 0x0b,
  def_cfa = 0x0c,
  def_cfa_register = 0x0d,
  def_cfa_offset = 0x0e,
  args_size = 0x2e,
  advance_loc = 0x40,
  offset = 0x80,
  restore = 0xc0,
};

// Brings the rule up to `target` bytes into the function. False at an instruction not listed above.
bool run_frame_program(std::string_view program, uint64_t data_factor, uint64_t target,
                       FrameRule& rule) {
  std::vector<FrameRule> remembered;
  const auto forget = [&](uint64_t which) {
    rule.moved_to.erase(which);
    if (which != StackFrame::kProgramCounter) rule.saved_at.erase(which);
  };
  uint64_t place = 0;
  for (ByteReader code(program); !code.is_at_end() && place <= target;) {
    const auto byte = code.read<uint8_t>();
    const uint8_t operand = byte & 0x3f;
    switch (static_cast<FrameOp>(byte == operand ? byte : byte - operand)) {
      using enum FrameOp;
      case nop: break;
      case advance_loc: place += operand; break;
      case advance_loc1: place += code.read<uint8_t>(); break;
      case advance_loc2: place += code.read<uint16_t>(); break;
      case advance_loc4: place += code.read<uint32_t>(); break;
      case offset:
        rule.moved_to.erase(operand);
        rule.saved_at[operand] = code.unsigned_number() * data_factor;
        break;
      case in_register: {
        const uint64_t which = code.unsigned_number();
        rule.moved_to[which] = code.unsigned_number();
        break;
      }
      case restore: forget(operand); break;
      case restore_extended: forget(code.unsigned_number()); break;
      case remember_state: remembered.push_back(rule); break;
      case restore_state:
        if (remembered.empty()) return false;
        rule = remembered.back();
        remembered.pop_back();
        break;
      case def_cfa: rule.base = code.unsigned_number(); [[fallthrough]];
      case def_cfa_offset: rule.offset = code.unsigned_number(); break;
      case def_cfa_register: rule.base = code.unsigned_number(); break;
      case args_size: code.unsigned_number(); break;
      case undefined:  // It marks a thread's outermost frame.
      default: return false;
    }
  }
  return true;
}

}  // namespace

StackFrame StackFrame::innermost(Tracee& tracee) {
  const user_regs_struct& r = tracee.registers();
  return {{r.rax, r.rdx, r.rcx, r.rbx, r.rsi, r.rdi, r.rbp, r.rsp, r.r8, r.r9, r.r10, r.r11, r.r12,
           r.r13, r.r14, r.r15, r.rip}};
}

// Each record is a function's, or one with what several functions have in common.
UnwindTable::UnwindTable(ElfFile::Section eh_frame) {
  constexpr char kRelativeInt32 = 0x1b;  // The encoding of addresses that compilers use.
  std::map<uint64_t, Function> common;
  for (ByteReader table(eh_frame.bytes); !table.is_at_end();) {
    const uint64_t start = eh_frame.bytes.size() - table.rest().size();
    ByteReader record(table.take(table.read<uint32_t>()));
    const auto back_to_common = record.read<uint32_t>();
    if (back_to_common == 0) {
      record.take(1);  // The version.
      const std::string_view augmentation = record.c_string();
      const uint64_t code_factor = record.unsigned_number();
      const int64_t data_factor = record.signed_number();
      record.take(1);  // The return address's register.
      if (!augmentation.starts_with('z') || code_factor != 1) continue;
      if (!record.take(record.unsigned_number()).ends_with(kRelativeInt32)) continue;
      common[start] = {.data_factor = data_factor, .common_program = record.rest()};
    } else if (const auto found = common.find(start + 4 - back_to_common); found != common.end()) {
      Function& function = functions_[eh_frame.address + start + 8 + record.read<int32_t>()];
      function = found->second;
      function.size = record.read<uint32_t>();
      record.take(record.unsigned_number());
      function.program = record.rest();
    }
  }
}

std::optional<StackFrame> UnwindTable::caller_of(const StackFrame& frame, uint64_t address,
                                                 const Tracee& tracee) const {
  FrameRule rule;
  if (const auto next = functions_.upper_bound(address); next != functions_.begin()) {
    const auto& [start, function] = *std::prev(next);
    for (const std::string_view program : {function.common_program, function.program}) {
      if (address - start < function.size &&
          !run_frame_program(program, function.data_factor, address - start, rule)) {
        return std::nullopt;
      }
    }
  }
  const size_t count = frame.registers.size();
  if (rule.base >= count) return std::nullopt;
  StackFrame caller = frame;
  const Address top = frame.registers[rule.base] + rule.offset;
  for (const auto& [which, offset] : rule.saved_at) {
    if (which < count) caller.registers[which] = tracee.read<uint64_t>(top + offset).value_or(0);
  }
  for (const auto& [which, other] : rule.moved_to) {
    if (which < count && other < count) caller.registers[which] = frame.registers[other];
  }
  caller.registers[StackFrame::kStackPointer] = top;
  return caller;
}

}  // namespace timersim::exec
