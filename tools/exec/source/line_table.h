// A file's source lines, from binutils' addr2line, which is kept running between questions.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <map>
#include <string>

namespace timersim::exec {

struct SourceLine {
  std::string file;
  size_t number = 0;  // 0 if it is not known.
};

class LineTable {
 public:
  explicit LineTable(const std::string& path);
  LineTable(const LineTable&) = delete;
  LineTable& operator=(const LineTable&) = delete;
  ~LineTable();

  // False if addr2line could not be started.
  bool is_open() const { return helper_ != 0; }
  // For code that is inlined from a system header, the line that uses it.
  const SourceLine& line_at(uint64_t address);

 private:
  std::string read_line();

  pid_t helper_ = 0;
  int socket_ = -1;
  std::string unread_;
  std::map<uint64_t, SourceLine> known_;
};

}  // namespace timersim::exec
