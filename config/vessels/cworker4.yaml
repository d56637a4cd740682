# C-Worker 4. The size, mass and drive are the figures of the propeller model in CCOM's asv_sim.
# Leeway, hotel load and stored energy are estimates.
version: 1
name: cworker4
length_m: 4.0
beam_m: 1.7
mass_kg: 2000
leeway: 0.02
hotel_power_w: 300
battery_wh: 200000
drive:
  kind: rudder
  max_power_w: 8948.4
  top_speed_mps: 2.75
  max_rpm: 3200
  rpm_per_s: 1000
  gear_ratio: 0.389105058
  propeller_pitch: 20
  max_rudder_deg: 30
  rudder_arm_m: 2.0
  rudder_coefficient: 0.25
