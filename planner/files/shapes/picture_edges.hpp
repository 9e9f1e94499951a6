// Where a picture changes colour, and the evenly spaced lines on which it may do so.
#pragma once

#include <array>
#include <vector>

#include "planner/files/shapes/bitmap.hpp"

namespace tiltd {

// All the changes of colour that lie within a pixel of each other along one axis.
struct PictureEdge {
  double at_px = 0;  // 0 is the picture's own edge.
  double weight = 0;
};

struct PictureEdges {
  std::array<std::vector<PictureEdge>, 2> along;  // x, then y.
  float contrast = 0;                             // Of the strongest change.
  double blended_share = 0;                       // Of changes that pass through a mixed colour.
  double blur_px = 1;                             // The mean width of a change.
  double changes_per_px = 0;
  bool crisp = true;  // Neither smoothed nor a JPEG.
};

PictureEdges FindPictureEdges(const ColourBitmap& picture);

// Throws InputError for a large picture whose colour changes at nearly every pixel. It has no grid,
// and would take seconds to read pixel by pixel.
void RefuseLargeNoise(const ColourBitmap& picture, const PictureEdges& edges,
                      const std::string& file);

// Cell borders at offset_px + k * pitch_px.
struct Ruling {
  double pitch_px = 1;
  double offset_px = 0;
  double score = 0;  // Near 1 if every edge is on a border, near 0 if they lie anywhere.
};

// Smoothing spreads no edge over much more than a cell.
inline constexpr double kLeastPitch_blurs = 0.6;

// Whether the ruling divides a picture that was enlarged whole, with each edge spread over a cell.
// Edges run into each other there, so even the true ruling may score low.
bool BlurFillsCells(const PictureEdges& edges, const Ruling& ruling);

// The rulings that many edges along `axis` agree with, or whose cells the blur fills; widest first.
std::vector<Ruling> LikelyRulings(const PictureEdges& edges, int axis, int size_px,
                                  double least_pitch_px, double most_pitch_px);

}  // namespace tiltd
