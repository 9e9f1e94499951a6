// Small linear fits that never touch the heap.
#pragma once

#include <algorithm>
#include <array>
#include <opencv2/core.hpp>
#include <span>

#include "vision/geometry/cell_map.hpp"

namespace tiltd {

template <int kSize>
class LeastSquares {
 public:
  using Vector = std::array<double, kSize>;

  // Asks that terms . unknowns = value. Unrolled, as every edge of every frame comes through here.
  void Add(const Vector& terms, double value, double weight = 1) {
#pragma GCC unroll 10
    for (int row = 0; row < kSize; ++row) {
      const double weighted = terms[row] * weight;
#pragma GCC unroll 10
      for (int column = row; column < kSize; ++column) {
        normal_(row, column) += weighted * terms[column];
      }
      right_[row] += weighted * value;
    }
  }

  // Asks that one unknown be `value`, which decides it where the data do not.
  void Prefer(int unknown, double value, double weight) {
    normal_(unknown, unknown) += weight;
    right_[unknown] += weight * value;
  }

  // What was added must decide every unknown, or the result means nothing.
  [[nodiscard]] Vector Solve() const {
    cv::Matx<double, kSize, kSize> matrix = normal_;
    cv::completeSymm(matrix);
    const cv::Vec<double, kSize> solution = matrix.solve(right_, cv::DECOMP_CHOLESKY);
    return std::to_array(solution.val);
  }

 private:
  cv::Matx<double, kSize, kSize> normal_;  // It is symmetric, so only the upper half is summed.
  cv::Vec<double, kSize> right_;
};

// A quadratic over a board, such as the light that falls on it.
class Surface {
 public:
  Surface(int width, int height) : scale_{2.0 / width, 2.0 / height} {}

  void Add(Point cell, double value, double weight = 1) {
    sums_.Add(TermsAt(cell), value, weight);
    total_weight_ += weight;
  }

  // Takes the shape of what was added since the last fit. `stiffness` pulls it toward flat.
  void Fit(double stiffness = 0.002) {
    if (total_weight_ == 0) return;
    // A few points may tilt it, but hardly bend it.
    for (int term = 1; term < 6; ++term)
      sums_.Prefer(term, 0, stiffness * total_weight_ + (term < 3 ? 0.05 : 1));
    shape_ = sums_.Solve();
    sums_ = {};
    total_weight_ = 0;
  }

  [[nodiscard]] double At(Point cell) const {
    const LeastSquares<6>::Vector terms = TermsAt(cell);
    double value = 0;
    for (int term = 0; term < 6; ++term) value += terms[term] * shape_[term];
    return value;
  }

 private:
  [[nodiscard]] LeastSquares<6>::Vector TermsAt(Point cell) const {
    const double u = (cell.x + 0.5) * scale_.x - 1;
    const double v = (cell.y + 0.5) * scale_.y - 1;
    return {1, u, v, u * u, u * v, v * v};
  }

  Point scale_;
  LeastSquares<6> sums_;
  double total_weight_ = 0;
  LeastSquares<6>::Vector shape_{};
};

// Reorders `values`. Gives `fallback` if there are none.
inline float Quantile(std::span<float> values, double share, float fallback = 0) {
  if (values.empty()) return fallback;
  const auto place = values.begin() + std::lround(share * (values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

}  // namespace tiltd
