// A study's figures as tables, which the terminal and the HTML report both show, and as CSV.
#pragma once

#include <string>
#include <vector>

#include "daemon/report/study.hpp"

namespace tiltd {

struct Table {
  std::vector<std::string> heads;
  std::vector<std::vector<std::string>> rows;
};

// "virtual" or "real".
std::string RigWord(bool is_virtual);

// Such as "3 runs on the virtual rig: 27/30, 90% (95% interval 74-97%)".
std::string Headline(const Study& study);

Table RatesTable(const Study& study);
Table StepTimesTable(const Study& study);
Table CausesTable(const Study& study);
// The steps and the cells at which most trials failed.
Table FailuresTable(const FailureMap& map);
Table RunsTable(const Study& study);

// Columns aligned, and users' text made printable.
std::string TerminalTable(const Table& table);
std::string TerminalReport(const Study& study);

// A row to a trial, and a column to each tag.
std::string TrialsCsv(const Study& study);

Json StudyJson(const Study& study);

}  // namespace tiltd
