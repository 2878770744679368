// Marks the files that a class has handed in against its roster.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tl/expected.hpp>
#include <vector>

#include "tools/classroom/quiz/roster.h"
#include "tools/classroom/quiz/topics.h"
#include "tools/views/report.h"

namespace timersim {

struct Assignment {
  std::vector<Student> students;
  const Topic* topic = nullptr;
  int64_t seed = 0;  // Of the class.
};

struct Grade {
  // Of a student's files, the one whose status comes first here counts.
  enum class Status : uint8_t {
    marked,
    cannot_be_marked,
    someone_elses,
    wrong_sheet,  // It was given to nobody on the roster.
    not_a_sheet,
    missing,
  };

  const Student* student = nullptr;  // Null for a file that cannot be told to be anybody's.
  Status status = Status::missing;
  std::optional<Score> score;
  std::string file;
  std::vector<std::string> notes;

  bool needs_a_look() const { return status != Status::marked || !notes.empty(); }
};

std::string_view name_of(Grade::Status status);

class Gradebook {
 public:
  // The assignment must outlive the gradebook and its grades.
  explicit Gradebook(const Assignment& assignment);

  // `path` starts below the folder that was handed in, and may say whose the file is. A file that
  // could not be read comes with the reason.
  void add(const std::string& path, const tl::expected<Source, std::string>& file);

  // One for each student, in the roster's order, and then one for each file that is nobody's.
  std::vector<Grade> grades() const;

 private:
  const Student* student_named_in(std::string_view text, const Student* likeliest) const;
  Grade grade_of(const std::string& path, const Source& file) const;

  const Assignment& assignment_;
  std::map<int64_t, const Student*> by_seed_;
  std::multimap<std::string, const Student*> by_alias_;
  std::vector<Grade> files_;
};

std::string gradebook_csv(const std::vector<Grade>& grades);

}  // namespace timersim
