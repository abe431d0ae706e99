#ifndef TIMBREL_CLIENT_REPORT_TEXT_TABLE_H_
#define TIMBREL_CLIENT_REPORT_TEXT_TABLE_H_

#include <string>
#include <vector>

namespace timbrel {

// Rows of cells, the first row being the header.
using TextTable = std::vector<std::vector<std::string>>;

// Columns of numbers are aligned to the right, and the others to the left.
std::string TableAsText(const TextTable& table);
std::string TableAsHtml(const TextTable& table);

// "81.3%"
std::string Percent(double rate);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_TEXT_TABLE_H_
