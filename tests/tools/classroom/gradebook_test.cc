// `quiz --roster`: reading a class list, handing out its sheets, and marking them.
#include "tests/tools/fixture.h"
#include "tools/classroom/quiz/csv.h"
#include "tools/classroom/quiz/quiz.h"
#include "tools/classroom/quiz/roster.h"
#include "tools/cli/files.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// The students' titles, or the first mistake.
std::string roster_in(const std::string& bytes) {
  const Source source = decode_document("roster", bytes).value().source;
  const auto students = read_roster(source);
  if (!students) {
    const Mistake& first = students.error().front();
    return fmt::format("line {}: {}", source.position_of(first.where).line, first.message);
  }
  std::string titles;
  for (const Student& student : *students) titles += student.title() + "|";
  return titles;
}

TEST(Roster, IsReadAsSpreadsheetsAndCourseSystemsSaveIt) {
  const std::string both = "Ada Lovelace (1001)|Alan Turing (1002)|";
  const std::pair<std::string, std::string> cases[] = {
      {"Name,ID\nAda Lovelace,1001\nAlan Turing,1002", both},
      {"\xEF\xBB\xBFid;NAME\r\n1001; Ada\u00A0 Lovelace \r\n;\r\n1002;Alan Turing\r\n", both},
      {"sep=;\r1001;Ada Lovelace\r1002;Alan Turing\r", both},
      {encode("Last Name\tFirst Name\tStudent ID\nLovelace\tAda\t1001\nTuring\tAlan\t1002\n",
              {Encoding::Form::utf16le, true}),
       both},
      {"Systems, week 3\n\nName,Student number\n\"Ada\nLovelace\",=\"1001\"\nAlan Turing,1002",
       both},
      {"Name,Surname,Student #\nAda,Lovelace,1001\nAlan Turing,Turing,1002\n", both},
      {"Name;Vorname;Matrikelnummer\nLovelace;Ada;1001\nTuring;Alan;1002\n", both},
      {"\"First name\",Surname,\"ID number\",\"Email address\"\nAda,Lovelace,,ada@example.org\n",
       "Ada Lovelace (ada@example.org)|"},
      {"Student,ID,SIS User ID,Section\n    Points Possible,,,\n\"Lovelace, Ada\",7,1001,A\n"
       "\"Student, Test\",9,,A\n",
       "Lovelace, Ada (1001)|"},
      {"Name;ID\nLovelace, Ada, Countess;1\n\"Alan \"\"Prof\"\" Turing\";2\n",
       "Lovelace, Ada, Countess (1)|Alan \"Prof\" Turing (2)|"},
      {"Name\nZo\xEB O\x92"
       "Brien\n",
       "Zoë O’Brien|"},
      {"Ada Lovelace\nTuring, Alan\nFirst\n", "Ada Lovelace|Turing, Alan|First|"},
      {"ada@example.org\nalan@example.org\n", "ada@example.org|alan@example.org|"},
      {"Name,ID\nWei Li,1\nWei Li,2\n", "Wei Li (1)|Wei Li (2)|"},
  };
  for (const auto& [bytes, titles] : cases) EXPECT_EQ(roster_in(bytes), titles) << bytes;
}

TEST(Roster, AMistakeIsShownAtItsLine) {
  EXPECT_THAT(roster_in("Name\nWei Li\nAda\nwei li\n"), HasSubstr("line 4: 'wei li' is on line 2"));
  EXPECT_THAT(roster_in("Name,ID\n\"Ada,1\nAlan,2\n"), HasSubstr("line 2: this quote is never"));
  EXPECT_THAT(roster_in("Nom,Matricule\nAda,1\n"), HasSubstr("line 1: none of these headings"));
  EXPECT_THAT(roster_in("Name,ID\n"), HasSubstr("no students"));
  EXPECT_THAT(roster_in(""), HasSubstr("no students"));
}

TEST(Roster, AStudentsSeedNeverChanges) {
  EXPECT_EQ((Student{"Ada Lovelace", "1001"}.seed(1)), 818230516812);
  EXPECT_EQ((Student{"Ada King", "001001", "ada"}.seed(1)), 818230516812);
  EXPECT_EQ((Student{"Ada Lovelace", "1001.0"}.seed(1)), 818230516812);
  EXPECT_EQ((Student{"Ada Lovelace"}.seed(0)), 170306352734);
}

TEST(Csv, NoCellBecomesAFormulaOrAnotherCell) {
  EXPECT_EQ(csv_row({"=1+1", "\t+x", "-x", "@x", "a;=b", "\"=x", "a,\nb", "Anne-Marie", ""}),
            "'=1+1,'+x,'-x,'@x,\"a;'=b\",\"\"\"'=x\",\"a, b\",Anne-Marie,\n");
}

class AClass : public testing::Test {
 protected:
  Reply quiz(std::vector<std::string> words) const {
    words.insert(words.begin(), {"quiz", "--roster", roster_, "--topic", "overruns"});
    return invoke(words);
  }

  // With its first answer wrong, if need be.
  static std::string filled_in(const std::string& id, bool is_right = true) {
    const Quiz quiz(*find_topic("overruns"), Student{"", id}.seed(0));
    Quiz::Answers answers = quiz.solve();
    if (!is_right)
      std::ranges::find_if(answers, [](auto& line) { return !line.empty(); })->front() = "777";
    return quiz.filled_with(answers);
  }

  void hand_in(const std::string& path, const std::string& bytes) const {
    folder_.write("in/" + path, bytes);
  }

  // "Percent|Status|File|Notes" for each row.
  std::vector<std::string> gradebook() const {
    std::vector<std::string> rows;
    for (const auto& [where, cells] : read_csv(quiz({"--mark", in_}).out, ',').rows)
      rows.push_back(cells.at(6) + "|" + cells.at(7) + "|" + cells.at(8) + "|" + cells.at(9));
    if (!rows.empty()) rows.erase(rows.begin());
    return rows;
  }

  const ScratchFolder folder_;
  const std::string in_ = folder_.path() + "/in";
  std::string roster_ = folder_.write(
      "class.csv", "Name,ID\nAda Lovelace,1001\nAlan Turing,1002\nGrace Hopper,1003\n");
};

TEST_F(AClass, WorkedAnswersAndSheetsAreMarkedAsTheyWereHandedOut) {
  ASSERT_EQ(quiz({"-o", in_, "--answers"}).status, 0);
  EXPECT_EQ(gradebook().at(1), "100.0|marked|alan-turing-1002.tsim|it was made with --answers");
  std::filesystem::remove_all(in_);
  ASSERT_EQ(quiz({"-o", in_}).status, 0);
  EXPECT_THAT(gradebook(),
              testing::Each(AllOf(testing::StartsWith("0.0|marked|"), HasSubstr("not filled in"))));
  EXPECT_THAT(quiz({"--mark", in_, "--seed", "2"}).err, HasSubstr("Give the --topic and --seed"));
}

TEST_F(AClass, ALatecomerGetsASheetAndNobodysWorkIsReplaced) {
  ASSERT_EQ(quiz({"-o", in_}).status, 0);
  roster_ = folder_.write("class.csv", "Name,ID\n\"../=x\nalarm(1)\",9\nAda Lovelace,1001\n");
  EXPECT_THAT(quiz({"-o", in_}).out, HasSubstr("1 written"));
  EXPECT_THAT(invoke({"run", in_ + "/x-alarm-1-9.tsim"}).out, HasSubstr("score: 0 of"));
  hand_in("ada-lovelace-1001.tsim", "My work.");
  EXPECT_EQ(quiz({"-o", in_}).status, 2);
  EXPECT_EQ(quiz({"--mark", in_, "-o", in_ + "/ada-lovelace-1001.tsim"}).status, 2);
  EXPECT_EQ(quiz({"--mark", in_, "-o", roster_}).status, 2);
  EXPECT_EQ(read_file(in_ + "/ada-lovelace-1001.tsim"), "My work.");
}

TEST_F(AClass, SheetsAreFoundWhateverTheyAreCalled) {
  hand_in("sheet.tsim.txt", encode(filled_in("1001"), {Encoding::Form::utf16le, true}));
  hand_in("Alan Turing_55_assignsubmission_file_/1.TSIM", "Name: Alan\n" + filled_in("1002"));
  hand_in("hoppergrace_77_88_homework", filled_in("1003", false));
  hand_in(".DS_Store", "x");
  hand_in("Thumbs.db", "x");
  const std::string grades = in_ + "/grades.csv";
  for (int again = 0; again < 2; ++again) {
    const Reply reply = quiz({"--mark", in_, "-o", grades});
    EXPECT_EQ(reply.status, 0);
    EXPECT_EQ(reply.out, "3 marked, 0 to look at\n");
  }
  EXPECT_THAT(read_file(grades),
              AllOf(testing::StartsWith("\xEF\xBB\xBFName,ID,"),
                    HasSubstr(",100.0,marked,sheet.tsim.txt,\nAlan Turing,1002,"),
                    HasSubstr("Grace Hopper,1003,,,4,5,80.0,marked,")));
}

TEST_F(AClass, ACopyIsFlaggedByItsPathOrByTheNameOnIt) {
  hand_in("ada-lovelace-1001.tsim", filled_in("1001"));
  hand_in("turingalan_55_66_ada-lovelace-1001.tsim", filled_in("1001"));
  hand_in("sheet.tsim", "# Name: Ada Lovelace (1001)\nName: Grace Hopper\n" + filled_in("1001"));
  const std::string copied = "|it was given to Ada Lovelace (1001)";
  EXPECT_THAT(
      gradebook(),
      testing::ElementsAre("100.0|marked|ada-lovelace-1001.tsim|",
                           "|someone else's sheet|turingalan_55_66_ada-lovelace-1001.tsim" + copied,
                           "|someone else's sheet|sheet.tsim" + copied));
}

TEST_F(AClass, WhatCannotBeMarkedIsFlagged) {
  hand_in("1001.pdf", std::string("%PDF\n\0", 6));
  hand_in("1002.tsim", filled_in("1002") + "alarm(1)\n");
  hand_in("=cmd.txt", "Sorry, I was ill.");
  hand_in("old.tsim", filled_in("999"));
  EXPECT_THAT(gradebook(),
              testing::ElementsAre(HasSubstr("|not a sheet|1001.pdf|cannot read"),
                                   HasSubstr("|cannot be marked|1002.tsim|line "), "|missing||",
                                   HasSubstr("|wrong sheet|old.tsim|its problem, 'overruns "),
                                   "|not a sheet|'=cmd.txt|it has no 'quiz' line"));
  const Reply reply = quiz({"--mark", in_});
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.err, HasSubstr("Grace Hopper (1003): missing\n"));
}

TEST_F(AClass, OfSeveralFilesTheBestCounts) {
  hand_in("1001/a.tsim", filled_in("1001", false));
  hand_in("1001/b.tsim", filled_in("1001"));
  EXPECT_THAT(gradebook().at(0),
              testing::StartsWith("100.0|marked|1001/b.tsim|also handed in 1001/a.tsim ("));
}

TEST_F(AClass, AWrongCommandLineIsExplained) {
  EXPECT_THAT(quiz({}).err, HasSubstr("give -o FOLDER"));
  EXPECT_THAT(quiz({"--mark", "all.zip"}).err, HasSubstr("unpack it first"));
  EXPECT_THAT(invoke({"quiz", "--mark", in_}).err, HasSubstr("--roster"));
  EXPECT_THAT(quiz({"-o", roster_ + "/sheets"}).err, HasSubstr("cannot write this file"));
}

}  // namespace
}  // namespace timersim
