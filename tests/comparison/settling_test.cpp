#include "comparison/metrics/settling.hpp"

#include "comparison/results/method_result.hpp"
#include "support/support.hpp"

namespace moa::test {
namespace {

/// A run that grows at a rate of 1 and saturates at t = 20, with this survival from then on.
Measurement measure_survival(const std::function<double(double)>& survival, double end) {
  Signals signals;
  for (int i = 0; i <= static_cast<int>(4 * end); ++i) {
    const double t = i / 4.0;
    signals.time_s.push_back(t);
    signals.coherence.push_back(0.3 / std::cosh(t - 20));
    signals.electron.push_back(t < 20 ? 1 : survival(t - 20));
    signals.total.push_back(2);
  }
  return compute_metrics(signals, {}, {.decoherence_delay_s = 5});
}

bool has_settled(const std::function<double(double)>& survival, double end) {
  const Measurement metrics = measure_survival(survival, end);
  EXPECT_TRUE(metrics[Metric::asymptotic_survival].has_value());
  return !metrics.has_flag(FlagKind::not_settled);
}

TEST(Settling, DriftIsTheChangeOverTheLastHalf) {
  const Measurement metrics = measure_survival([](double t) { return 0.9 - 1e-3 * t; }, 200);
  EXPECT_NEAR(metrics[Metric::asymptotic_survival_drift].value(), -0.1, 1e-12);
  EXPECT_EQ(metrics.marks_on(Metric::asymptotic_survival), "†");
  EXPECT_EQ(metrics.marks_on(Metric::growth_rate), "");
}

TEST(Settling, ARelaxationIsFlaggedForAsLongAsItMisleads) {
  for (const double relaxation_time : {10.0, 40.0, 160.0}) {
    const auto survival = [&](double t) { return 0.7 + 0.3 * std::exp(-t / relaxation_time); };
    for (const double end : {40.0, 80.0, 160.0, 320.0, 640.0}) {
      const double error =
          measure_survival(survival, end)[Metric::asymptotic_survival].value() - 0.7;
      EXPECT_TRUE(error < 0.02 || !has_settled(survival, end)) << relaxation_time << " " << end;
      EXPECT_TRUE(error > 1e-4 || has_settled(survival, end)) << relaxation_time << " " << end;
    }
  }
}

TEST(Settling, SwingsCountOnlySoonAfterSaturation) {
  const auto swinging = [](double t) { return 0.7 + 0.05 * std::cos(2 * t); };
  EXPECT_FALSE(has_settled(swinging, 60));
  EXPECT_TRUE(has_settled(swinging, 200));
}

TEST(Settling, AFallEndsAtFullMixing) {
  EXPECT_EQ(lowest_survival(shipped_case("fiducial")), 0.5);
  EXPECT_EQ(lowest_survival(shipped_case("collisional")), std::nullopt);
  const Measurement metrics = measure_survival([](double t) { return 0.52 - 1e-4 * t; }, 200);
  EXPECT_FALSE(settling_flag(metrics, 200, 0.5).has_value());
  EXPECT_TRUE(settling_flag(metrics, 200, 0.48).has_value());
}

TEST(Settling, OnlyASteadyLateFallIsBlamedOnTheDirections) {
  const auto advice = [](const std::function<double(double)>& survival, double end) {
    Measurement metrics = measure_survival(survival, end);
    blame_sinking_on_directions(metrics, end, "pic.directions");
    EXPECT_THAT(metrics.warnings, testing::ElementsAre(metrics.flags.at(0).reason));
    return metrics.flags.at(0).reason;
  };
  const auto sinking = [](double t) { return 0.8 - 0.02 * std::log(1 + t); };
  EXPECT_THAT(advice(sinking, 200), testing::HasSubstr("pic.directions"));
  EXPECT_THAT(advice(sinking, 50), testing::HasSubstr("time.end_s"));
  EXPECT_THAT(advice([&](double t) { return 1.5 - sinking(t); }, 200),
              testing::HasSubstr("time.end_s"));
}

TEST(Settling, SeedsAreJudgedByTheirMean) {
  const auto seed = [](double slope) {
    return MethodResult{measure_survival([=](double t) { return 0.7 + slope * t; }, 200), true,
                        200};
  };
  EXPECT_TRUE(seed(2e-4).has_flag(FlagKind::not_settled));
  EXPECT_TRUE(combine_seeds({seed(2e-4), seed(-2e-4)}).flags.empty());
  EXPECT_TRUE(combine_seeds({seed(2e-4), seed(2e-4)}).has_flag(FlagKind::not_settled));
}

}  // namespace
}  // namespace moa::test
