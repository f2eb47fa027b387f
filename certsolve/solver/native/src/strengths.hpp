// Bradley-Terry strengths: u beats v with the chance s(u) / (s(u) + s(v)).
//
// Each vertex also wins and loses once against a virtual one of strength 1, so the likelihood has one maximum
// whatever the results. It is found by Newton's method on the logarithms, with conjugate gradients. The usual
// fixed-point iteration takes thousands of rounds where weights are large or results form a long chain.
#pragma once

#include "common.hpp"

// The standard library's exp differs in its last digit from one system to the next.
inline double portable_exp(double x) {
  constexpr double LN_2 = 0.6931471805599453;
  const double halvings = std::floor(x / LN_2 + 0.5), rest = x - halvings * LN_2;
  double sum = 1;
  for (int k = 13; k > 0; k--) sum = 1 + sum * rest / k;
  return std::ldexp(sum, static_cast<int>(halvings));
}

class Strengths {
 public:
  // `unit` is what a virtual result weighs.
  Strengths(int n, int m, const int *tail, const int *head, const double *weight, double unit)
      : n_(n), m_(m), tail_(tail), head_(head), weight_(weight), log_(n), curve_(m) {
    const double heaviest =
        std::accumulate(weight, weight + m, unit, [](double a, double b) { return std::max(a, b); });
    scale_ = 1 / heaviest, unit_ = std::max(unit * scale_, params::LEAST_VIRTUAL_WEIGHT);
  }

  // For each vertex, how many are stronger. Those that cannot be told apart get the same number.
  vector<int> levels(Long budget) {
    left_ = budget;
    differentiate();
    while (left_ > 0 && step() > params::STRENGTH_TOLERANCE * largest(log_)) continue;
    const vector<int> order = sorted_by(n_, [&](int v) { return -log_[v]; });
    const double apart = params::STRENGTH_RESOLUTION * largest(log_);
    vector<int> level(n_);
    for (int i = 1; i < n_; i++)
      level[order[i]] = log_[order[i - 1]] - log_[order[i]] > apart ? i : level[order[i - 1]];
    return level;
  }

 private:
  static double largest(const vector<double> &values) {
    double most = 0;
    for (const double value : values) most = std::max(most, std::fabs(value));
    return most;
  }
  static double dot(const vector<double> &a, const vector<double> &b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  // The slope and the curvature of the log-likelihood.
  void differentiate() {
    vector<double> strength(n_);
    slope_.resize(n_), own_curve_.resize(n_);
    for (int v = 0; v < n_; v++) {
      const double s = strength[v] =
          portable_exp(std::clamp(log_[v], -params::MAX_LOG_STRENGTH, params::MAX_LOG_STRENGTH));
      slope_[v] = unit_ * (1 - s) / (1 + s), own_curve_[v] = 2 * unit_ * (s / (1 + s)) / (1 + s);
    }
    diagonal_ = own_curve_;
    for (int a = 0; a < m_; a++) {
      const int u = tail_[a], v = head_[a];
      const double part = 1 / (strength[u] + strength[v]);
      const double surprise = u == v ? 0 : weight_[a] * scale_ * strength[v] * part;
      slope_[u] += surprise, slope_[v] -= surprise;
      curve_[a] = surprise * strength[u] * part, diagonal_[u] += curve_[a], diagonal_[v] += curve_[a];
    }
    left_ -= 4 * Long{m_} + 40 * Long{n_};
  }

  vector<double> newton_direction() {
    vector<double> found(n_), residual(slope_), scaled(n_), search(n_), bent(n_);
    double size = 0, first = 0;
    for (int round = 0; round <= 2 * n_ && (left_ > 0 || !round); round++) {
      for (int v = 0; v < n_; v++) scaled[v] = residual[v] / diagonal_[v];
      const double before = std::exchange(size, dot(residual, scaled));
      if (!round) first = size;
      if (!(size > params::NEWTON_RESIDUAL * first)) break;
      for (int v = 0; v < n_; v++) {
        search[v] = scaled[v] + (round ? size / before * search[v] : 0);
        bent[v] = own_curve_[v] * search[v];
      }
      for (int a = 0; a < m_; a++) {
        const double pull = curve_[a] * (search[tail_[a]] - search[head_[a]]);
        bent[tail_[a]] += pull, bent[head_[a]] -= pull;
      }
      const double length = size / dot(search, bent);
      if (!(length > 0 && length < INFINITE)) break;
      for (int v = 0; v < n_; v++) found[v] += length * search[v], residual[v] -= length * bent[v];
      left_ -= 2 * Long{m_} + 6 * Long{n_};
    }
    return found;
  }

  // Returns how far it went. It backs off while it has gone well past the best point on its line.
  double step() {
    const vector<double> direction = newton_direction(), from = log_;
    const double reach = largest(direction), rise = dot(slope_, direction);
    if (!(rise > 0 && reach < INFINITE)) return 0;
    for (double length = std::min(1.0, params::MAX_STRENGTH_STEP / reach);; length /= 2) {
      for (int v = 0; v < n_; v++) log_[v] = from[v] + length * direction[v];
      differentiate();
      const double gone = length * reach;
      if (dot(slope_, direction) > -rise / 2 || gone < params::STRENGTH_TOLERANCE || left_ <= 0) return gone;
    }
  }

  int n_, m_;
  const int *tail_, *head_;
  const double *weight_;
  double scale_, unit_;
  Long left_ = 0;
  vector<double> log_, curve_, slope_, own_curve_, diagonal_;
};
