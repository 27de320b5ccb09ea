// A test that reads a suite of fixtures. Put your own solver in place of `solve`.
//
//     rvf fixtures --out suite --family knapsack --each 5 --variables 8:14
//     c++ -std=c++17 -O2 -o suite_test suite_test.cpp && ./suite_test suite
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

using Point = std::vector<double>;

// The points of NAME.csv. A row with a 1 under "open" is an end that the frontier lacks.
std::set<Point> frontier(const std::filesystem::path& path) {
    std::ifstream file(path);
    std::string line, cell;
    std::getline(file, line);
    const auto objectives = std::count(line.begin(), line.begin() + line.find("connected"), ',');
    std::set<Point> points;
    while (std::getline(file, line)) {
        Point row;
        for (std::istringstream cells(line); std::getline(cells, cell, ',');)
            row.push_back(std::stod(cell));
        if (row.back() == 0) points.emplace(row.begin(), row.begin() + objectives);
    }
    return points;
}

// Tries every subset of a knapsack's items. It reads NAME.mop, an MPS file with several N rows.
std::set<Point> solve(const std::filesystem::path& path) {
    std::ifstream file(path);
    std::map<std::string, std::map<std::string, double>> items;
    std::vector<std::string> objectives;
    std::string line, section, a, b, capacity_row;
    double capacity = 0, value;
    while (std::getline(file, line)) {
        std::istringstream words(line);
        if (line[0] != ' ') words >> section;
        else if (!(words >> a >> b)) continue;
        else if (section == "ROWS" && a == "N") objectives.push_back(b);
        else if (section == "COLUMNS" && words >> value) items[a][b] = value;
        else if (section == "RHS" && words >> capacity) capacity_row = b;
    }
    std::set<Point> points, best;
    for (unsigned long subset = 0; subset < 1ul << items.size(); ++subset) {
        Point point(objectives.size());
        double weight = 0;
        unsigned long bit = 1;
        for (auto& [name, item] : items) {
            for (size_t k = 0; k < point.size() && subset & bit; ++k) point[k] += item[objectives[k]];
            weight += subset & bit ? item[capacity_row] : 0;
            bit <<= 1;
        }
        if (weight <= capacity) points.insert(point);
    }
    for (auto p = points.rbegin(); p != points.rend(); ++p) {
        auto beats = [&](const Point& q) {
            return std::equal(q.begin(), q.end(), p->begin(), std::greater_equal<>());
        };
        if (std::none_of(best.begin(), best.end(), beats)) best.insert(*p);
    }
    return best;
}

int main(int count, char** arguments) {
    int passed = 0, failed = 0;
    for (const auto& entry : std::filesystem::directory_iterator(count > 1 ? arguments[1] : ".")) {
        auto model = entry.path(), answer = entry.path();
        if (model.extension() != ".mop") continue;
        const bool ok = solve(model) == frontier(answer.replace_extension(".csv"));
        std::cout << (ok ? "ok     " : "FAILED ") << model.stem().string() << "\n";
        ++(ok ? passed : failed);
    }
    return failed || !passed;
}
