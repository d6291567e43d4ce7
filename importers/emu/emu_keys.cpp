#include "importers/emu/emu_keys.hpp"

#include "io/text/split.hpp"

namespace moa::emu {
namespace {

/// `patterns` has spaces between them.
void know(Settings& settings, std::string_view patterns, const std::string& reason) {
  while (!patterns.empty()) {
    settings.know_as_harmless(take_until(patterns, ' '), reason);
  }
}

void know_numerical_keys(Settings& settings) {
  know(settings,
       "cfl_factor flavor_cfl_factor collision_cfl_factor max_adaptive_speedup maxError "
       "minimum_time_step time_step_method integration.*",
       "Moa chooses its own steps");
  know(settings, "max_grid_size max_grid_size_[xyz]", "Moa divides the grid by itself");
  know(settings,
       "amrex.* fabarray.* particles.* tiny_profiler.* deposit_method particle_sort_method",
       "it steers only how Emu computes");
  know(settings,
       "write_plot_every write_plot_particles write_plot_particles_every compute_Ylm_every",
       "Moa writes by time, not by steps");
  know(settings, "do_restart restart_dir", "the case starts at t = 0");
  know(settings, "alpha[12]_degrees", "Majorana phases do not change oscillations");
}

/// The import reads each of these wherever it has an effect, or else marks the switch for it.
void know_keys_of_set_ups(Settings& settings, Branch branch) {
  const std::string unused = "this set-up has no use for it";
  know(settings,
       "ncell L[xyz] nppc nsteps end_time mass[123]_eV theta1[23]_degrees theta23_degrees "
       "deltaCP_degrees rho_g_ccm Ye T_MeV attenuation_hamiltonians attenuation_vacuum "
       "attenuation_matter attenuation_self_interaction",
       unused);
  know(settings,
       "simulation_type nphi_equator st[345]_amplitude st3_wavelength_fraction_of_domain "
       "st4_ndens st4_theta st4_phi st4_fluxfac st4_ndensbar st4_thetabar st4_phibar "
       "st4_fluxfacbar st5_avgE_MeV st5_nnu[eax] st5_f[xyz]nu[eax] st[67]_*",
       unused);
  know(settings,
       "IMFP_abs[012]_cm IMFP_abs[012]bar_cm IMFP_scat[012]_cm IMFP_scat[012]bar_cm munu[012]_MeV "
       "munu[012]bar_MeV Do_Pauli_blocking delta_E energy_grid_bottom_MeV energy_grid_top_MeV "
       "set_equilibrium_distribution attenuation_absorption_opacity attenuation_scattering_opacity "
       "nuceos_table_name nulib_table_name background_rho_Ye_T_table_name bh_radius bh_mass_cm "
       "bh_center_[xyz] gaussian_n_bg_ccm gaussian_A0_ccm gaussian_[xs]0_cm vup[xyz]",
       unused);
  if (branch == Branch::development) {
    know(settings,
         "particle_data_filename perturbation_type perturbation_amplitude "
         "perturbation_wavelength_cm IMFP_method",
         unused);
  }
}

struct Switch {
  const char* key;
  const char* plain;  // the value with which Emu does what Moa does
  const char* reason;
};

void mark_switches(Settings& settings, Branch branch) {
  const auto mark = [&](const Switch& one) {
    if (settings.differs_from(one.key, one.plain)) {
      settings.leave_out_physics(one.key, one.reason);
    }
  };
  constexpr const char* emptied = "Moa does not empty the outermost cells, so the case is periodic";
  mark({"boundary_condition_type", "0", emptied});
  mark({"do_periodic_empty_bc", "0", emptied});
  mark({"coord_sys", "0", "the case is Cartesian"});
  mark({"do_blackhole", "0", "Moa has no black hole"});
  mark({"do_nsm", "0", "Moa has no black hole"});
  mark(
      {"read_rho_T_Ye_from_table", "0", "Moa does not read that table, so the case has no matter"});
  mark({"analytic_initial_conditions", "0", "the case starts from the particle file"});
  if (branch == Branch::release) {
    mark({"IMFP_method", "0", "Moa takes opacities only with a particle file"});
  }
  settings.leave_out_physics("FILE", "Moa does not read the files that inputs include");
}

}  // namespace

void judge_keys(Settings& settings, Branch branch) {
  know_numerical_keys(settings);
  know_keys_of_set_ups(settings, branch);
  mark_switches(settings, branch);
}

}  // namespace moa::emu
