# A 2.5 m survey skiff with one electric outboard. It is no particular boat, and every figure is an estimate.
version: 1
name: skiff
length_m: 2.5
beam_m: 1.1
draught_m: 0.45
mass_kg: 90
leeway: 0.03
hotel_power_w: 60
battery_wh: 2500
drive:
  kind: steerable
  max_thrust_n: 250
  max_power_w: 1100
  astern_share: 0.6
  motor_lag_s: 0.4
  max_angle_deg: 60
  arm_m: 1.2
  added_mass_surge_kg: 8
  added_mass_sway_kg: 60
  yaw_inertia_kgm2: 55
  surge_drag: [25.0, 30.0]  # N per m/s, and per (m/s)^2
  sway_drag: [300.0, 400.0]
  yaw_drag: [120.0, 150.0]  # N m per rad/s, and per (rad/s)^2
settings:
  planner:
    speed_mps: 1.7
    slow_speed_mps: 0.8
    turning_radius_m: 6.0
    land_margin_m: 2.0
    land_comfort_m: 5.0
  lattice:
    speed_mps: 1.0
    margin_m: 0.3
    comfort_m: 0.8
