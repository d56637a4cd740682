# Platypus Lutra with twin propellers. Only the hull's size and the battery (4S, 16 Ah) are published.
# EVERY OTHER FIGURE IS AN ESTIMATE, and none has been checked against a real boat.
version: 1
name: lutra
length_m: 1.0
beam_m: 0.5
draught_m: 0.15
mass_kg: 9
leeway: 0.03
hotel_power_w: 12
battery_wh: 237
drive:
  kind: twin
  max_thrust_n: 14
  max_power_w: 130
  astern_share: 0.6
  motor_lag_s: 0.2
  spacing_m: 0.25
  added_mass_surge_kg: 1
  added_mass_sway_kg: 5
  yaw_inertia_kgm2: 1.0
  surge_drag: [3.0, 6.0]  # N per m/s, and per (m/s)^2
  sway_drag: [25.0, 40.0]
  yaw_drag: [1.5, 0.8]  # N m per rad/s, and per (rad/s)^2
settings:
  survey:
    max_gap_m: 2.0
  planner:
    speed_mps: 1.2
    slow_speed_mps: 0.6
    turning_radius_m: 3.0
    coverage_radius_m: 40.0
    land_margin_m: 1.0
    land_comfort_m: 3.0
    contact_margin_m: 1.5
    contact_comfort_m: 5.0
  controller:
    step_s: 1.4  # with less, the delay of a real link sets the helm swinging
    rudder_granularity: 0.03
    throttle_granularity: 0.05
  executive:
    hold_radius_m: 5.0
