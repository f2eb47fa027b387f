// A leaf of the tree as a short string of bytes: its exact packing, and while it is open its primal solution.
//
// The packing is the leaf's proof, and also where its children start from. docs/architecture.md says how it
// is made exact. Python keeps these records, in memory or on disk, and reads only their headers.
#pragma once

#include <charconv>

#include "common.hpp"

using Bytes = vector<std::uint8_t>;

struct LeafHeader {
  Long bytes, proves, arcs, fractional;  // the last counts the primal values that are not nearly 0 or 1
  double estimate, penalty;
  Long denominator, cycles;
};

struct ExactPacking {
  Cycles cycles;
  vector<Long> times;
  Long denominator = 1;

  Long size() const { return std::accumulate(times.begin(), times.end(), Long{0}); }
  Long proves() const { return (size() + denominator - 1) / denominator; }

  // Take out the lightest cycles, as far as it still proves `target`.
  void cut_to(Long target) {
    Long spare = size() - (target - 1) * denominator - 1;
    vector<std::pair<Long, int>> light;
    for (int c = 0; c < cycles.size(); c++)
      if (times[c] && times[c] <= spare) light.emplace_back(times[c], c);
    std::sort(light.begin(), light.end());
    for (const auto &[count, c] : light)
      if ((spare -= count) >= 0) times[c] = 0;
  }
};

// Floating point only proposes: the result is tested in integers.
class Rounder {
 public:
  // `capacity` is negative for an arc that takes any load. `target` is below 2^32.
  void round(const Packing &given, const vector<Long> &capacity, Long target, ExactPacking &exact) {
    exact.cycles = given.cycles, exact.times.resize(given.size());
    dual_ = given.dual;
    for (double &value : dual_) value = std::clamp(value, 0.0, static_cast<double>(target));
    shrink(given.cycles, capacity);
    const double total = std::accumulate(dual_.begin(), dual_.end(), 0.0);
    const Long wanted = std::min(target, static_cast<Long>(std::ceil(total - params::BOUND_EPSILON)));
    for (const Long d : params::SMALL_DENOMINATORS)
      if (looks_like(d) && fits(exact, capacity, d, 0.5) && exact.proves() >= wanted) return;
    // An open leaf's packing is a warm start too, so it keeps more than it needs.
    const double slack = std::min(total - (wanted - 1), wanted < target ? params::OPEN_LEAF_LOSS : INFINITE);
    Long d = 1;
    while (d < params::MAX_DENOMINATOR && total * d < params::MAX_SIZE &&
           lost(d) >= slack * params::USABLE_SLACK)
      d *= 10;
    if (!fits(exact, capacity, d, 0)) exact.times.assign(given.size(), 0);
  }

 private:
  void shrink(const Cycles &cycles, const vector<Long> &capacity) {
    ratio_.assign(capacity.size(), 0);
    for (int c = 0; c < cycles.size(); c++)
      for (int a : cycles[c]) ratio_[a] += dual_[c];
    for (int a = 0; a < count_of(capacity); a++)
      ratio_[a] = capacity[a] >= 0 && ratio_[a] > capacity[a] ? capacity[a] / ratio_[a] : 1;
    for (int c = 0; c < cycles.size(); c++) {
      double ratio = 1;
      for (int a : cycles[c]) ratio = std::min(ratio, ratio_[a]);
      dual_[c] *= ratio * (1 - params::ROUNDOFF);
    }
  }

  bool looks_like(Long d) const {
    for (int c = 0; c < std::min(count_of(dual_), params::SMALL_DENOMINATOR_SAMPLE); c++)
      if (std::fabs(static_cast<Long>(dual_[c] * d + 0.5) - dual_[c] * d) >
          params::SMALL_DENOMINATOR_TOLERANCE)
        return false;
    return true;
  }

  double lost(Long d) const {
    double sum = 0;
    for (const double value : dual_) sum += value * d - static_cast<Long>(value * d);
    return sum / d;
  }

  bool fits(ExactPacking &exact, const vector<Long> &capacity, Long d, double offset) {
    exact.denominator = d;
    load_.assign(capacity.size(), 0);
    for (int c = 0; c < count_of(dual_); c++) {
      const Long times = exact.times[c] = static_cast<Long>(dual_[c] * d + offset);
      for (int a : exact.cycles[c]) load_[a] += times;
    }
    bool over = false;
    for (int a = 0; a < count_of(capacity); a++)
      over |= int{capacity[a] >= 0} & int{load_[a] > capacity[a] * d};
    return !over;
  }

  vector<double> dual_, ratio_;
  vector<Long> load_;
};

struct Leaf {
  LeafHeader header{};
  ExactPacking packing;
  vector<double> primal;  // empty if it is closed

  static constexpr double PRIMAL_UNITS = 16000;  // which takes two bytes

  // The header, then for each cycle its length, its multiplicity and its arcs, and then the primal values.
  void append_to(Bytes &out) {
    const std::size_t begin = out.size();
    out.resize(begin + sizeof header + 5 * packing.cycles.arcs.size() + 15 * packing.times.size() +
               2 * primal.size());
    std::uint8_t *at = out.data() + begin + sizeof header;
    const auto put = [&](std::uint64_t value) {
      for (; value >= 128; value >>= 7) *at++ = static_cast<std::uint8_t>(value | 128);
      *at++ = static_cast<std::uint8_t>(value);
    };
    header.cycles = header.arcs = header.fractional = 0;
    for (int c = 0; c < packing.cycles.size(); c++) {
      if (!packing.times[c]) continue;
      put(packing.cycles[c].size()), put(packing.times[c]);
      for (int a : packing.cycles[c]) put(a);
      header.cycles++, header.arcs += packing.cycles[c].size();
    }
    for (const double value : primal) {
      put(static_cast<std::uint64_t>(std::clamp(value, 0.0, 1.0) * PRIMAL_UNITS + 0.5));
      header.fractional += std::fabs(value - 0.5) < params::NEARLY_INTEGRAL;
    }
    header.bytes = at - out.data() - begin, header.proves = packing.proves();
    header.denominator = packing.denominator;
    std::memcpy(out.data() + begin, &header, sizeof header);
    out.resize(begin + header.bytes);
  }

  // A record may come from another machine, so nothing in it is taken on trust.
  void read(const std::uint8_t *at, Long size, int arcs) {
    require(size >= Long{sizeof header});
    const std::uint8_t *end = at + size;
    std::memcpy(&header, at, sizeof header), at += sizeof header;
    require(header.denominator > 0 && header.denominator <= params::MAX_DENOMINATOR && header.penalty > 0);
    const auto get = [&](Long limit) {
      std::uint64_t value = 0;
      for (int shift = 0;; shift += 7) {
        require(at < end && shift < 63);
        value |= std::uint64_t{*at & 127u} << shift;
        if (*at++ < 128) break;
      }
      require(value < static_cast<std::uint64_t>(limit));
      return static_cast<Long>(value);
    };
    packing.cycles.clear(), packing.times.clear(), primal.clear();
    packing.denominator = header.denominator;
    for (Long c = 0; c < header.cycles; c++) {
      const Long length = get(arcs + 1);
      require(length >= 2);
      packing.times.push_back(get(std::numeric_limits<Long>::max()));
      for (Long k = 0; k < length; k++) packing.cycles.arcs.push_back(static_cast<int>(get(arcs)));
      packing.cycles.start.push_back(count_of(packing.cycles.arcs));
    }
    while (at < end) primal.push_back(get(static_cast<Long>(PRIMAL_UNITS) + 1) / PRIMAL_UNITS);
  }

  // The most that `write_json` writes for a record of this size, in which every number takes a byte at least.
  static Long json_room(Long bytes) { return 12 * bytes; }

  // As a step of a certificate, with the given vertex for the tail of each arc. Returns where that ends.
  char *write_json(const int *vertex, char *at) const {
    const auto text = [&](const auto &words) { at = std::copy(words, words + sizeof words - 1, at); };
    const auto item = [&](Long value) { at = std::to_chars(at, at + 20, value).ptr, *at++ = ','; };
    const auto close = [&] { at -= at[-1] == ',', text("],"); };
    text("{\"cycles\":[");
    for (int c = 0; c < packing.cycles.size(); c++) {
      if (!packing.times[c]) continue;
      text("[");
      for (int a : packing.cycles[c]) item(vertex[a]);
      close();
    }
    close(), text("\"multiplicities\":[");
    for (const Long times : packing.times)
      if (times) item(times);
    close(), text("\"denominator\":"), item(packing.denominator);
    at[-1] = '}';
    return at;
  }
};
