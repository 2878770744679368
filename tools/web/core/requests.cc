#include "tools/web/core/requests.h"

#include <algorithm>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <map>
#include <sstream>

#include "tools/classroom/quiz/marking.h"
#include "tools/classroom/quiz/topics.h"
#include "tools/classroom/repl/completion.h"
#include "tools/classroom/repl/help.h"
#include "tools/classroom/repl/session.h"
#include "tools/commands/check.h"
#include "tools/commands/compare.h"
#include "tools/commands/document.h"
#include "tools/commands/explore.h"
#include "tools/commands/export.h"
#include "tools/commands/lessons.h"
#include "tools/commands/profiles.h"
#include "tools/commands/quiz.h"
#include "tools/commands/trace.h"
#include "tools/language/value_parser.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

namespace json = boost::json;

class Request {
 public:
  Request(std::string_view text, const RunLimits& limits)
      : fields_(json::parse(text).as_object()), limits_(limits) {
    if (fields_.contains("maxSteps")) limits_.max_steps = number("maxSteps");
  }

  // Empty if the field is left out.
  std::string text(std::string_view key) const {
    return fields_.contains(key) ? std::string(fields_.at(key).as_string()) : "";
  }
  int64_t number(std::string_view key) const { return fields_.at(key).to_number<int64_t>(); }
  bool flag(std::string_view key) const {
    return fields_.contains(key) && fields_.at(key).as_bool();
  }
  const json::array& list(std::string_view key) const { return fields_.at(key).as_array(); }

  const RunLimits& limits() const { return limits_; }
  Source source() const { return {text("name"), text("text")}; }
  const Profile* profile() const {
    return text("profile").empty() ? nullptr : &profile_named(text("profile"));
  }
  Exercise exercise() const {
    const std::vector<Lesson> lessons = read_lessons(text("page"));
    return lessons.at(static_cast<size_t>(number("lesson")))
        .exercises.at(static_cast<size_t>(number("exercise")));
  }

  std::optional<Duration> delay() const try {
    if (text("delay").empty()) return std::nullopt;
    return parse_duration(text("delay"));
  } catch (const Mistake& mistake) {
    throw UsageError{"the delay: " + mistake.message};
  }

 private:
  json::object fields_;
  RunLimits limits_;
};

// Throws UsageError if the file has mistakes.
template <typename Value>
Value or_refuse(OrMistakes<Value> result) {
  if (!result) throw UsageError{"", std::move(result.error())};
  return std::move(*result);
}

template <typename Items, typename Convert = std::identity>
json::array array_of(const Items& items, Convert convert = {}) {
  json::array array;
  for (const auto& item : items) array.emplace_back(convert(item));
  return array;
}

json::object report_on(std::span<const RunResult> results) {
  std::ostringstream out;
  write_json(out, results);
  return {{"report", json::parse(out.str())}};
}

// ---- Running ----

json::object run_request(const Request& request) {
  const Source source = request.source();
  CheckOptions options{.limits = request.limits(), .update = request.flag("update")};
  // A sheet is marked on the system that it was set for.
  if (request.profile() != nullptr && !is_sheet(source)) options.profiles = {request.profile()};
  const CheckedFile checked = check_source(source, options);
  json::object reply = report_on(checked.results);
  if (checked.updated_text) reply["updated"] = *checked.updated_text;
  return reply;
}

json::object trace_request(const Request& request) {
  const bool is_picture = request.text("format") == "svg";
  const TraceOptions view{.format = is_picture ? "svg" : "html", .framed = is_picture};
  std::ostringstream out;
  const ExitCode status =
      or_refuse(trace_source(request.source(), {request.profile(), request.limits(), view}, out));
  return {{"output", out.str()}, {"isWhole", status == ExitCode::ok}};
}

json::object compare_request(const Request& request) {
  CompareOptions options{.limits = request.limits()};
  for (const json::value& name : request.list("profiles")) {
    options.profiles.push_back(&profile_named(std::string(name.as_string())));
  }
  std::ostringstream out;
  or_refuse(compare_source(request.source(), options, out));
  return {{"output", out.str()}};
}

json::object explore_request(const Request& request) {
  const ExploreOptions options{.profile = request.profile(),
                               .delay = request.delay(),
                               .finds_margin = request.flag("margin"),
                               .saves = true,
                               .limits = request.limits()};
  std::ostringstream out;
  const Explored explored = or_refuse(explore_source(request.source(), options, out));
  json::object reply = {{"output", out.str()}, {"holds", explored.status == ExitCode::ok}};
  if (const auto& saved = explored.saved) {
    reply[*saved ? "breakingRun" : "whyNoRun"] = *saved ? saved->value() : saved->error();
  }
  return reply;
}

json::object export_request(const Request& request) {
  const ExportedFolder folder =
      or_refuse(export_sources({{request.source(), request.text("name")}}, request.profile()));
  if (!folder.refusals.empty()) throw UsageError{"", folder.refusals};
  return {{"files", array_of(folder.files, [](const TextFile& file) {
             return json::object{{"name", file.name}, {"text", file.text}};
           })}};
}

// ---- Teaching ----

json::object quiz_request(const Request& request) {
  return {{"text",
           make_quiz({request.number("seed"), request.text("topic"), request.flag("answers")})}};
}

json::object lessons_request(const Request& request) {
  const auto describe = [](const Exercise& exercise) {
    return json::object{{"task", exercise.task}, {"answer", exercise.answer}};
  };
  return {{"lessons", array_of(read_lessons(request.text("page")), [&](const Lesson& lesson) {
             return json::object{{"number", lesson.number},
                                 {"title", lesson.title},
                                 {"file", lesson.file},
                                 {"text", lesson.text},
                                 {"exercises", array_of(lesson.exercises, describe)}};
           })}};
}

json::object attempt_request(const Request& request) {
  return report_on({{check_exercise(request.exercise(), request.source(), request.limits())}});
}

json::object solution_request(const Request& request) {
  const std::optional<std::string> text = solution_of(request.exercise(), request.text("text"));
  if (!text) throw UsageError{"the answer does not fit the lesson's scenario"};
  return {{"text", *text}};
}

// ---- Editing ----

json::object vocabulary_request(const Request& /*request*/) {
  std::vector<std::string> constants = error_names();
  for (int type = 0; type <= static_cast<int>(Type::action_options); ++type) {
    if (static_cast<Type>(type) == Type::cpu_mode) continue;  // Its words are not reserved.
    std::ranges::copy(constant_names(static_cast<Type>(type)), std::back_inserter(constants));
  }
  json::object help;
  for (const std::string& word : help_words()) help[word] = help_on(word);
  const auto describe_profile = [](const Profile& profile) {
    return json::object{{"name", profile.name}, {"title", profile.title}};
  };
  return {{"calls", array_of(all_calls(), [](const CallSpec& call) { return call.name; })},
          {"help", help},
          {"settings", array_of(setting_keywords())},
          {"statements", array_of(statement_keywords())},
          {"keywords", array_of(other_keywords())},
          {"constants", array_of(constants)},
          {"profiles", array_of(all_profiles(), describe_profile)},
          {"topics", array_of(all_topics(), [](const Topic& topic) { return topic.name; })}};
}

json::object complete_request(const Request& request) {
  const std::string line = request.text("line");
  std::vector<std::string> names;
  for (const json::value& name : request.list("names")) names.emplace_back(name.as_string());
  Completion found =
      complete(line, names, [](const std::string&) { return std::vector<std::string>(); });
  // The prompt's own commands mean nothing in a file.
  for (const Session::Verb& verb : Session::verbs()) {
    std::erase(found.choices, std::string(verb.name) + (verb.operand.empty() ? "" : " "));
  }
  return {{"typed", line.substr(line.size() - found.typed)}, {"choices", array_of(found.choices)}};
}

json::object decode_request(const Request& request) {
  std::string bytes;
  for (const json::value& byte : request.list("bytes")) bytes += static_cast<char>(byte.as_int64());
  const auto document = decode_document(request.text("name"), std::move(bytes));
  if (!document) throw UsageError{"", {document.error()}};
  return {{"text", document->source.text()}};
}

json::object refusal(std::string_view why) { return {{"error", printable(why)}}; }

json::object meet(std::string_view text, const RunLimits& limits) try {
  static const std::map<std::string, json::object (*)(const Request&)> handlers = {
      {"run", run_request},           {"trace", trace_request},
      {"compare", compare_request},   {"explore", explore_request},
      {"export", export_request},     {"quiz", quiz_request},
      {"lessons", lessons_request},   {"attempt", attempt_request},
      {"solution", solution_request}, {"vocabulary", vocabulary_request},
      {"complete", complete_request}, {"decode", decode_request}};
  const Request request(text, limits);
  return handlers.at(request.text("command"))(request);
} catch (const UsageError& error) {
  std::string why = error.mistakes.empty() ? error.message : "";
  for (const Diagnostic& mistake : error.mistakes) why += render(mistake);
  return refusal(why);
} catch (const Mistake& mistake) {
  return refusal(mistake.message);
} catch (const std::bad_alloc&) {
  return refusal("this run needs more memory than a page can have");
} catch (const std::exception& error) {
  return refusal(std::string("the request is malformed: ") + error.what());
}

}  // namespace

std::string reply_to(std::string_view request, const RunLimits& limits) {
  return json::serialize(meet(request, limits));
}

}  // namespace timersim
