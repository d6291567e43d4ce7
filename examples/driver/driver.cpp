// Prints some domain means of a case over its first 0.1 ns.
#include <cstdio>
#include <moa/simulation.hpp>
#include <numeric>
#include <stdexcept>

namespace {

std::complex<double> mean(const moa::Simulation::Field& field) {
  return std::reduce(field.begin(), field.end()) / static_cast<double>(field.size());
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) {
    std::fputs("usage: driver CASE METHOD [KEY=VALUE...]\n", stderr);
    return 2;
  }
  try {
    using Kind = moa::Simulation::Kind;
    moa::Simulation run(argv[1], argv[2], {argv + 3, argv + argc});
    std::puts("t_s,N_ee,Nbar_ex_im,F_xe_z_im");
    for (int sample = 0; sample <= 10; ++sample) {
      run.advance_to(sample * 1e-11);
      std::printf("%g,%.17g,%.17g,%.17g\n", run.time_s(),
                  mean(run.density_per_cm3(Kind::neutrino, 0, 0)).real(),
                  mean(run.density_per_cm3(Kind::antineutrino, 0, 1)).imag(),
                  mean(run.flux_per_cm3(Kind::neutrino, 2, 1, 0)).imag());
    }
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "driver: %s\n", error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "driver: %s\n", error.what());
    return 1;
  }
}
