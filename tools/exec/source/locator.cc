#include "tools/exec/source/locator.h"

#include <algorithm>
#include <optional>

#include "tools/exec/real/procfs.h"
#include "tools/exec/source/byte_reader.h"
#include "tools/exec/source/unwind_table.h"

namespace timersim::exec {
namespace {

constexpr int kMostFrames = 32;

// Where the call before `return_address` went, past any stub in the procedure linkage table. 0 if
// it went through a pointer in a register.
Address target_of_call(const Tracee& tracee, Address return_address) {
  const auto code_at = [&](Address start) {
    std::string code(11, '\0');
    tracee.read(start, code.data(), code.size());
    return code;
  };
  const std::string call = code_at(return_address - 6);
  const Address named = return_address + ByteReader(call, 2).read<int32_t>();
  if (call.starts_with("\xff\x15")) return tracee.read<Address>(named).value_or(0);
  if (call[1] != '\xe8') return 0;

  const std::string stub = code_at(named);
  size_t jump = stub.starts_with("\xf3\x0f\x1e\xfa") ? 4 : 0;  // endbr64
  if (stub[jump] == '\xf2') ++jump;                            // bnd
  if (stub.substr(jump, 2) != "\xff\x25") return named;
  const Address slot = named + jump + 6 + ByteReader(stub, jump + 2).read<int32_t>();
  return tracee.read<Address>(slot).value_or(0);
}

}  // namespace

struct Locator::Module {
  explicit Module(const std::string& its_path) : path(its_path), file(its_path) {
    if (!file.section(".debug_line").bytes.empty()) lines.emplace(path);
  }

  const std::string& function_at(uint64_t address) {
    const auto [entry, is_new] = functions.try_emplace(address);
    if (is_new) entry->second = file.function_at(address);
    return entry->second;
  }

  std::string path;
  ElfFile file;
  UnwindTable unwind_table{file.section(".eh_frame")};
  std::optional<LineTable> lines;
  std::map<uint64_t, std::string> functions;
};

Locator::Locator() = default;
Locator::~Locator() = default;

Locator::Place Locator::place_of(const Tracee& tracee, Address address) {
  std::vector<Mapping>& code = spaces_[tracee.process()].code;
  const auto has_it = [&](const Mapping& one) { return one.contains(address); };
  if (std::ranges::none_of(code, has_it)) code = code_mappings_of(tracee.id());
  const auto found = std::ranges::find_if(code, has_it);
  if (found == code.end()) return {};
  std::unique_ptr<Module>& module = modules_[found->path];
  if (!module) module = std::make_unique<Module>(found->path);
  return {module.get(), module->file.address_of_offset(address - found->start + found->offset)};
}

// The call instruction is the better witness, as a function that ends in a jump leaves no frame.
std::string Locator::name_of_callee(const Tracee& tracee, Address return_address, Address inside) {
  for (const Address address : {target_of_call(tracee, return_address), inside}) {
    const Place place = address != 0 ? place_of(tracee, address) : Place{};
    if (place.module == nullptr) continue;
    const std::string& name = place.module->function_at(place.address);
    // The others are the library's insides, or mangled.
    if (!name.empty() && (!name.starts_with('_') || name == "_exit")) return name;
  }
  return "";
}

Location Locator::locate(Tracee& tracee) {
  const std::string program = executable_of(tracee.id());
  if (AddressSpace& space = spaces_[tracee.process()]; space.program != program) space = {program};

  std::optional<std::string> callee_of_program;  // For want of a line.
  std::optional<StackFrame> frame = StackFrame::innermost(tracee);
  Address inner = 0;
  for (int depth = 0; frame && depth < kMostFrames; ++depth) {
    // A return address may already belong to the next line, or the next function.
    const Address pc = frame->pc() - (depth > 0 ? 1 : 0);
    const auto [module, address] = place_of(tracee, pc);
    if (module == nullptr) break;
    const auto callee = [&] { return depth > 0 ? name_of_callee(tracee, frame->pc(), inner) : ""; };
    if (module->lines) {
      lacks_addr2line_ = lacks_addr2line_ || !module->lines->is_open();
      const SourceLine& line = module->lines->line_at(address);
      if (line.number != 0) return {line, callee()};
    }
    if (module->path == program && !callee_of_program) callee_of_program = callee();
    frame = module->unwind_table.caller_of(*frame, address, tracee);
    inner = pc;
  }
  return {.callee = callee_of_program.value_or("")};
}

}  // namespace timersim::exec
