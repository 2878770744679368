// An executable or shared library. Addresses are the file's own, from before it was loaded.
#pragma once

#include <elf.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace timersim::exec {

class ElfFile {
 public:
  struct Section {
    std::string_view bytes;
    uint64_t address = 0;
  };

  // A file that cannot be read, or is not ELF, has nothing in it.
  explicit ElfFile(const std::string& path);
  ElfFile(const ElfFile&) = delete;
  ElfFile& operator=(const ElfFile&) = delete;
  ~ElfFile();

  // Empty if there is none.
  Section section(std::string_view name) const;
  uint64_t address_of_offset(uint64_t offset) const;
  // The plainest name of the function that has this address in it, or nothing.
  std::string function_at(uint64_t address) const;

 private:
  std::string_view bytes_of(const Elf64_Shdr& section) const;

  std::string_view bytes_;
  Elf64_Ehdr header_{};
  std::vector<Elf64_Shdr> sections_;
};

}  // namespace timersim::exec
