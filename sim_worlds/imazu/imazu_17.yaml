# Imazu case 17, with 300 m for 6 NM: every ship reaches the origin after 150 s, and none gives way.
version: 1
name: imazu_17
start: {x: 0, y: -294, heading_deg: 0}  # from rest, so 3 s of its run ahead
time_limit_s: 900

tasks:
  - goto: {x: 0, y: 300, radius_m: 5}

contacts:
  - {name: Ship 1, x: 0, y: -210, course_deg: 0, speed_mps: 1.4, width_m: 5, length_m: 20}
  - {name: Ship 2, x: -52.1, y: -295.4, course_deg: 10, speed_mps: 2, width_m: 5, length_m: 20}
  - {name: Ship 3, x: 212.1, y: -212.1, course_deg: 315, speed_mps: 2, width_m: 5, length_m: 20}
