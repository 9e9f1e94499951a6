// A study's figures as tables, which the terminal and the HTML report both show, and as CSV.
#pragma once

#include <string>
#include <vector>

#include "daemon/results/report/study.hpp"

namespace tiltd {

struct Table {
  std::vector<std::string> heads;
  std::vector<std::vector<std::string>> rows;
};

// Such as "3 runs on the virtual rig: 27/30, 90% (95% interval 74-97%)". Several groups have no
// rate in common, so then it says what they differ in.
std::string Headline(const Study& study);

// What each group stands for; no rows unless the study is numbered.
Table GroupsTable(const Study& study);
Table RatesTable(const Study& study);
Table StepTimesTable(const Study& study);
Table CausesTable(const Study& study);
std::string FailuresTitle(const Study& study, const Group& group, const FailureMap& map);
// The steps and the cells at which most trials failed.
Table FailuresTable(const FailureMap& map);
Table RunsTable(const Study& study);

// Columns aligned, and users' text made printable.
std::string TerminalTable(const Table& table);
std::string TerminalReport(const Study& study);

// A row to a trial, and a column to each tag and to each setting that differs.
std::string TrialsCsv(const Study& study);

Json StudyJson(const Study& study);

}  // namespace tiltd
