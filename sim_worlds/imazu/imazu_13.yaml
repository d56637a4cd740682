# Imazu case 13, with 300 m for 6 NM: every ship reaches the origin after 150 s, and none gives way.
version: 1
name: imazu_13
start: {x: 0, y: -294, heading_deg: 0}  # from rest, so 3 s of its run ahead
time_limit_s: 900

tasks:
  - goto: {x: 0, y: 300, radius_m: 5}

contacts:
  - {name: Ship 1, x: 0, y: 300, course_deg: 180, speed_mps: 2, width_m: 5, length_m: 20}
  - {name: Ship 2, x: -52.1, y: -295.4, course_deg: 10, speed_mps: 2, width_m: 5, length_m: 20}
  - {name: Ship 3, x: -212.1, y: -212.1, course_deg: 45, speed_mps: 2, width_m: 5, length_m: 20}
