# An invented strait. The Lutra crosses it on the least energy, past an islet and a ferry. The forecast has the
# eddy in the wrong place and misses the set to the south, so the boat learns both as it goes.
version: 1
name: strait
vessel: lutra
start: {x: 30, y: 150, heading_deg: 90}
time_limit_s: 1200

tasks:
  - transit: {x: 470, y: 150, deadline_s: 900}

forecast:
  eddies:
    - {x: 250, y: 170, radius_m: 80, speed_mps: 0.3}

current:
  speed_mps: 0.1
  toward_deg: 200
  eddies:
    - {x: 230, y: 150, radius_m: 80, speed_mps: 0.35}

contacts:
  - {name: Ferry, x: 360, y: -620, course_deg: 0, speed_mps: 2, width_m: 6, length_m: 20}

chart:
  south_west: {x: 0, y: 0}
  north_east: {x: 500, y: 300}
  cell_m: 2
  circles:
    - {x: 240, y: 150, radius_m: 25}

settings:
  transit: {error_length_m: 150, replan_period_s: 30}
