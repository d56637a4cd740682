# A whole day's work for a Lutra in an invented bay. It leaves its berth, crosses a tide that the forecast has
# wrong, surveys a bank among traffic, samples the plume of an outfall, comes back and docks.
version: 1
name: day
origin: {lat: 56.4, lon: -5.6}
vessel: lutra
start: {x: 24, y: 12, heading_deg: 180}
time_limit_s: 3000

tasks:
  - transit: {x: 200, y: 110}
  - survey:
      area:
        outline: [{x: 205, y: 115}, {x: 270, y: 110}, {x: 278, y: 150}, {x: 240, y: 162}, {x: 208, y: 150}]
        spacing_m: 11
  - sample:
      budget_m: 150
      radius_m: 3
      hotspots:
        - {x: 190, y: 176, sigma_m: 5, peak: 3}
        - {x: 172, y: 168, sigma_m: 8, peak: 1.8}
        - {x: 150, y: 160, sigma_m: 11, peak: 1}
  - transit: {x: 40, y: 40}
  - dock: {x: 24, y: 12, heading_deg: 180}

forecast:
  tide: {speed_mps: 0.25, toward_deg: 70, peak_at_s: 600}
  eddies: [{x: 135, y: 60, radius_m: 45, speed_mps: 0.15}]

current:  # the tide is weaker and sets further south, and the eddy lies closer to the skerry
  tide: {speed_mps: 0.12, toward_deg: 110, peak_at_s: 3000}
  eddies: [{x: 125, y: 75, radius_m: 45, speed_mps: 0.2}]

contacts:
  - name: Creel boat
    x: 300
    y: 40
    course_deg: 330
    speed_mps: 1.2
    width_m: 2.5
    length_m: 7
    route: [{x: 228, y: 185}, {x: 300, y: 150}, {x: 300, y: 40}]
    laps: 6
  - name: Launch
    x: 60
    y: 150
    course_deg: 130
    speed_mps: 1.5
    width_m: 2
    length_m: 5
    route: [{x: 200, y: 30}, {x: 230, y: 60}, {x: 80, y: 170}, {x: 60, y: 150}]
    laps: 8
    reports: {period_s: 5}
  - {name: Yacht, x: 62, y: 26, course_deg: 250, width_m: 3, length_m: 9}

chart:
  south_west: {x: 0, y: 0}
  north_east: {x: 330, y: 205}
  cell_m: 0.5
  water: [
    {x: 8, y: 10}, {x: 50, y: 10}, {x: 100, y: 4}, {x: 170, y: 12}, {x: 250, y: 5}, {x: 322, y: 14},
    {x: 326, y: 110}, {x: 318, y: 190}, {x: 240, y: 200}, {x: 192, y: 188}, {x: 130, y: 198}, {x: 50, y: 186},
    {x: 16, y: 130}, {x: 4, y: 60}]
  circles:
    - {x: 118, y: 66, radius_m: 12}  # the skerry
  land:  # the fingers of the pontoon
    - [{x: 17.1, y: 9}, {x: 17.4, y: 9}, {x: 17.4, y: 13.9}, {x: 17.1, y: 13.9}]
    - [{x: 21.6, y: 9}, {x: 21.9, y: 9}, {x: 21.9, y: 13.9}, {x: 21.6, y: 13.9}]
    - [{x: 26.1, y: 9}, {x: 26.4, y: 9}, {x: 26.4, y: 13.9}, {x: 26.1, y: 13.9}]
    - [{x: 30.6, y: 9}, {x: 30.9, y: 9}, {x: 30.9, y: 13.9}, {x: 30.6, y: 13.9}]

settings:
  transit: {error_length_m: 100, replan_period_s: 30}
