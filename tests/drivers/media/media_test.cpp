// Images and video through the media module.
#include "drivers/media/media.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <csignal>
#include <opencv2/core.hpp>

#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// Of odd size, which video codecs dislike.
cv::Mat NoisePicture(int type, int seed) {
  cv::Mat image(45, 67, type);
  cv::RNG(seed).fill(image, cv::RNG::UNIFORM, 0, 256);
  return image;
}

// Red on the left, and blue on the right.
cv::Mat TwoColourPicture() {
  cv::Mat image(45, 67, CV_8UC3, cv::Scalar(250, 10, 10));
  image.colRange(0, 32) = cv::Scalar(20, 30, 240);
  return image;
}

void ExpectTwoColours(const cv::Mat& image) {
  EXPECT_LE(cv::norm(cv::Vec3d(image.at<cv::Vec3b>(20, 8)) - cv::Vec3d(20, 30, 240)), 6);
  EXPECT_LE(cv::norm(cv::Vec3d(image.at<cv::Vec3b>(20, 56)) - cv::Vec3d(250, 10, 10)), 6);
}

TEST(Images, PngKeepsEveryPixel) {
  const TemporaryFolder folder;
  for (const int type : {CV_8UC1, CV_8UC3}) {
    const cv::Mat part = NoisePicture(type, 1)(cv::Rect(3, 2, 50, 31));
    WriteImage(folder / "noise.PNG", part);
    EXPECT_TRUE(IsImageFile(folder / "noise.PNG"));
    EXPECT_EQ(cv::norm(ReadImage(folder / "noise.PNG"), part), 0);
  }
}

TEST(Images, JpegKeepsColoursAndGreyLevels) {
  ExpectTwoColours(DecodeImage(EncodeJpeg(TwoColourPicture()), "jpeg"));
  for (const int level : {0, 100, 255}) {
    const cv::Mat grey(16, 16, CV_8UC1, cv::Scalar(level));
    EXPECT_NEAR(cv::mean(DecodeImage(EncodeJpeg(grey), "jpeg"))[0], level, 1);
  }
}

TEST(Images, APhotographIsTurnedAsItsCameraSays) {
  using namespace std::string_literals;
  const std::string turn_clockwise =
      "\xff\xe1\0\x22"
      "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0"s;
  const cv::Mat image = DecodeImage(EncodeJpeg(TwoColourPicture()).insert(2, turn_clockwise), "");
  ASSERT_EQ(image.size(), cv::Size(45, 67));
  ExpectTwoColours(image.t());
}

TEST(Images, ReadsBitmapsAndDeepGrey) {
  using namespace std::string_literals;
  const cv::Mat expected = (cv::Mat_<uint8_t>(2, 3) << 0, 255, 0, 255, 255, 0);
  EXPECT_EQ(cv::norm(DecodeImage("P1\n# a comment\n3 2\n101\n0 0 1\n", "pbm"), expected), 0);
  EXPECT_EQ(cv::norm(DecodeImage("P4\n3 2\n\xa0\x20", "pbm"), expected), 0);
  EXPECT_NEAR(DecodeImage("P5\n1 1\n65535\n\x80\0"s, "pgm").at<uint8_t>(0), 128, 1);
}

TEST(Images, ATiffMayHaveUnknownTagsAndItsTransparencyIsWhite) {
  using namespace std::string_literals;
  // Two pixels, opaque red and transparent black, and then the tags.
  std::string tiff = "II*\0\x10\0\0\0\xff\0\0\xff\0\0\0\0\x09\0"s;
  for (const auto& [tag, value] : {std::pair{256, 2},
                                   {257, 1},
                                   {258, 8},
                                   {262, 2},
                                   {273, 8},
                                   {277, 4},
                                   {278, 1},
                                   {279, 8},
                                   {339, 1}}) {
    tiff += {static_cast<char>(tag), 1, 3, 0, 1, 0, 0, 0, static_cast<char>(value), 0, 0, 0};
  }
  const cv::Mat image = DecodeImage(tiff + "\0\0\0\0"s, "tiff");
  EXPECT_EQ(image.at<cv::Vec3b>(0), cv::Vec3b(0, 0, 255));
  EXPECT_EQ(image.at<cv::Vec3b>(1), cv::Vec3b(255, 255, 255));
}

TEST(Images, RefusesWhatIsNoPictureCutShortOrHuge) {
  const std::string png = EncodePng(NoisePicture(CV_8UC3, 2));
  const std::string jpeg = EncodeJpeg(NoisePicture(CV_8UC3, 2));
  testing::internal::CaptureStderr();
  for (const std::string& bytes :
       {std::string("format: 1\n"), png.substr(0, png.size() / 2), jpeg.substr(0, jpeg.size() / 2),
        std::string("P4\n9000 9000\n.")}) {
    EXPECT_THAT([&] { DecodeImage(bytes, "given"); },
                ThrowsMessage<InputError>(HasSubstr("given")));
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Video, Mp4AppearsWholeAndSilently) {
  const TemporaryFolder folder;
  testing::internal::CaptureStderr();
  VideoWriter writer(folder / "a:b.mp4", 25);
  for (int frame = 0; frame < 10; ++frame) writer.Write(TwoColourPicture());
  EXPECT_FALSE(std::filesystem::exists(folder / "a:b.mp4"));
  writer.Close();

  VideoReader reader(folder / "a:b.mp4");
  EXPECT_NEAR(reader.FramesPerSecond(), 25, 0.01);
  Frame frame;
  while (reader.Read(frame)) ExpectTwoColours(frame.image);
  EXPECT_EQ(frame.index, 9);
  EXPECT_NEAR(frame.time_s, 0.36, 1e-3);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Video, AnAbandonedMp4LeavesTheOldFileAndNothingElse) {
  const TemporaryFolder folder;
  const std::string path = folder.Write("film.mp4", "old");
  VideoWriter(path, 25).Write(TwoColourPicture());
  EXPECT_EQ(ReadBytes(path, 100), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

// Returns how many frames there are.
int ExpectNoiseFrames(const std::string& path, int type) {
  VideoReader reader(path);
  int count = 0;
  for (Frame frame; reader.Read(frame); ++count) {
    EXPECT_EQ(cv::norm(frame.image, NoisePicture(type, count + 1)), 0);
    EXPECT_NEAR(frame.time_s, count * count / 60.0, 1e-3);
  }
  return count;
}

void WriteNoiseFrames(VideoWriter& writer, int type, int count) {
  for (int frame = 0; frame < count; ++frame) {
    writer.Write(NoisePicture(type, frame + 1), 500 + frame * frame / 60.0);
  }
}

TEST(VideoDeathTest, EveryPixelAndTimeOfARecordingSurvivesAKill) {
  const TemporaryFolder folder;
  for (const int type : {CV_8UC1, CV_8UC3}) {
    const auto record_and_die = [&] {
      VideoWriter writer(folder / "run.mkv", 60);
      WriteNoiseFrames(writer, type, 7);
      raise(SIGKILL);
    };
    EXPECT_EXIT(record_and_die(), testing::KilledBySignal(SIGKILL), "");
    EXPECT_EQ(ExpectNoiseFrames(folder / "run.mkv", type), 7);
    std::filesystem::resize_file(folder / "run.mkv",
                                 std::filesystem::file_size(folder / "run.mkv") - 100);
    EXPECT_EQ(ExpectNoiseFrames(folder / "run.mkv", type), 6);
  }
}

TEST(Video, AFullDiskIsAnError) {
  const TemporaryFolder folder;
  std::filesystem::create_symlink("/dev/full", folder / "run.mkv");
  VideoWriter writer(folder / "run.mkv", 60);
  EXPECT_THAT([&] { WriteNoiseFrames(writer, CV_8UC1, 1); },
              ThrowsMessage<InputError>(HasSubstr("No space")));
}

TEST(Video, RefusesPlaylistsFoldersAndMissingFiles) {
  const TemporaryFolder folder;
  VideoWriter writer(folder / "real.mkv", 60);
  WriteNoiseFrames(writer, CV_8UC1, 2);
  writer.Close();
  EXPECT_EQ(ExpectNoiseFrames(folder / "real.mkv", CV_8UC1), 2);
  EXPECT_THROW(VideoReader(folder.Write("list.mp4", "ffconcat version 1.0\nfile real.mkv\n")),
               InputError);
  EXPECT_THROW(VideoReader{folder.path()}, InputError);
  EXPECT_THAT([&] { VideoReader(folder / "absent.mp4"); },
              ThrowsMessage<InputError>(HasSubstr("No such file")));
}

}  // namespace
}  // namespace tiltd
