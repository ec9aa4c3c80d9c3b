// Times Boost.Polygon and pixman. The protocol is described in ../src/peers/race.rs.

#include <pixman.h>

#include <algorithm>
#include <array>
#include <boost/polygon/polygon.hpp>
#include <charconv>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

namespace bp = boost::polygon;
using Box = std::array<int32_t, 4>;
using Boxes = std::vector<Box>;
using Set = bp::polygon_90_set_data<int32_t>;

Boxes read_boxes(const std::string &path) {
  Boxes boxes(std::filesystem::file_size(path) / sizeof(Box));
  std::ifstream file(path, std::ios::binary);
  file.ignore(sizeof(int32_t));
  file.read(reinterpret_cast<char *>(boxes.data()),
            static_cast<std::streamsize>(boxes.size() * sizeof(Box)));
  return boxes;
}

Boxes read_table(const std::string &path) {
  std::string text(std::filesystem::file_size(path), '\0');
  std::ifstream(path, std::ios::binary)
      .read(text.data(), static_cast<std::streamsize>(text.size()));
  Boxes boxes;
  const char *end = text.data() + text.size();
  for (const char *at = text.data(); at < end;) {
    for (int32_t &value : boxes.emplace_back()) {
      at = std::from_chars(at, end, value).ptr + 1;
    }
  }
  return boxes;
}

std::string peak_kilobytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  return status >> word ? word : "0";
}

template <class Work, class Answer>
void report(int rounds, Work work, Answer answer) {
  std::string times;
  double total = 0;
  for (int round = 1;; ++round) {
    const auto start = std::chrono::steady_clock::now();
    const auto result = work();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    times += " " + std::to_string(time.count());
    total += time.count();
    if (round == rounds || total > 2) {
      const std::string peak = peak_kilobytes();
      std::cout << answer(result) << ";" << peak << ";" << times << "\n";
      return;
    }
  }
}

Set boost_set(const Boxes &boxes) {
  Set set;
  set.reserve(4 * boxes.size());
  for (const Box &box : boxes) {
    set.insert(bp::rectangle_data<int32_t>(box[0], box[1], box[2], box[3]));
  }
  return set;
}

Set boost_merged(const Boxes &boxes) {
  Set set = boost_set(boxes);
  set.clean();
  return set;
}

template <class Operation>
Set boost_combined(const Set &a, const Set &b) {
  Set result;
  result.applyBooleanBinaryOp(a.begin(), a.end(), b.begin(), b.end(),
                              bp::boolean_op::BinaryCount<Operation>());
  return result;
}

Set boost_from_table(const std::string &path) {
  Boxes boxes = read_table(path);
  std::sort(boxes.begin(), boxes.end(), [](const Box &a, const Box &b) { return a[1] < b[1]; });
  Set set = boost_set(boxes);
  set.sort();
  return set;
}

void run_boost(const std::string &operation, int rounds, const std::vector<std::string> &files) {
  using bp::boolean_op::BinaryAnd;
  const auto time = [&](auto work) {
    report(rounds, work, [](const Set &set) { return static_cast<int64_t>(bp::area(set)); });
  };
  if (operation == "file-intersect") {
    return time([&] {
      return boost_combined<BinaryAnd>(boost_from_table(files.at(0)),
                                       boost_from_table(files.at(1)));
    });
  }
  const Boxes boxes = read_boxes(files.at(0));
  if (operation == "merge") {
    return time([&] { return boost_merged(boxes); });
  }
  const Set a = boost_merged(boxes);
  if (operation.rfind("dilate-", 0) == 0) {
    const unsigned radius = std::stoul(operation.substr(operation.find('-') + 1));
    return time([&] {
      Set grown = a;
      grown.bloat(radius, radius, radius, radius);
      grown.clean();
      return grown;
    });
  }
  const Set b = boost_merged(read_boxes(files.at(1)));
  if (operation == "intersect") {
    time([&] { return boost_combined<BinaryAnd>(a, b); });
  } else if (operation == "union") {
    time([&] { return boost_combined<bp::boolean_op::BinaryOr>(a, b); });
  } else if (operation == "xor") {
    time([&] { return boost_combined<bp::boolean_op::BinaryXor>(a, b); });
  } else {
    throw std::invalid_argument(operation);
  }
}

using Region = std::shared_ptr<pixman_region32_t>;

Region pixman_merged(const Boxes &boxes) {
  Region region(new pixman_region32_t, [](pixman_region32_t *done) {
    pixman_region32_fini(done);
    delete done;
  });
  pixman_region32_init_rects(region.get(), reinterpret_cast<const pixman_box32_t *>(boxes.data()),
                             static_cast<int>(boxes.size()));
  return region;
}

template <class Operation>
Region pixman_combined(Operation operation, const Region &a, const Region &b) {
  Region result = pixman_merged({});
  operation(result.get(), a.get(), b.get());
  return result;
}

int64_t pixman_area(const Region &region) {
  int count = 0;
  const pixman_box32_t *boxes = pixman_region32_rectangles(region.get(), &count);
  int64_t area = 0;
  for (int index = 0; index < count; ++index) {
    area += int64_t{boxes[index].x2 - boxes[index].x1} * (boxes[index].y2 - boxes[index].y1);
  }
  return area;
}

void run_pixman(const std::string &operation, int rounds, const std::vector<std::string> &files) {
  const auto time = [&](auto work) { report(rounds, work, pixman_area); };
  const Boxes boxes = read_boxes(files.at(0));
  if (operation == "merge") {
    return time([&] { return pixman_merged(boxes); });
  }
  const Region a = pixman_merged(boxes);
  const Region b = pixman_merged(read_boxes(files.at(1)));
  const auto both = [&] { return pixman_combined(pixman_region32_intersect, a, b); };
  const auto either = [&] { return pixman_combined(pixman_region32_union, a, b); };
  if (operation == "intersect") {
    time(both);
  } else if (operation == "union") {
    time(either);
  } else if (operation == "xor") {
    time([&] { return pixman_combined(pixman_region32_subtract, either(), both()); });
  } else {
    throw std::invalid_argument(operation);
  }
}

}  // namespace

int main(int count, char **values) {
  const std::vector<std::string> arguments(values + 1, values + count);
  const auto run = arguments.at(0) == "pixman" ? run_pixman : run_boost;
  run(arguments.at(1), std::stoi(arguments.at(2)), {arguments.begin() + 3, arguments.end()});
}
