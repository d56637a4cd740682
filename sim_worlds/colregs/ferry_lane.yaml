# A survey across and along a lane in which two ferries shuttle. Neither gives way, and one reports only
# every 30 s. The last line runs up the middle of the lane.
version: 1
name: ferry_lane
start: {x: -150, y: -45, heading_deg: 90}
time_limit_s: 2400

tasks:
  - survey:
      lines:
        - {from: {x: -120, y: -45}, to: {x: 120, y: -45}}
        - {from: {x: -120, y: -15}, to: {x: 120, y: -15}}
        - {from: {x: -120, y: 15}, to: {x: 120, y: 15}}
        - {from: {x: -120, y: 45}, to: {x: 120, y: 45}}
        - {from: {x: 0, y: -120}, to: {x: 0, y: 120}}

current: {speed_mps: 0.3, toward_deg: 60}

contacts:
  - name: North ferry
    x: 15
    y: -390
    course_deg: 0
    speed_mps: 4
    width_m: 9
    length_m: 32
    route: [{x: 15, y: 550}, {x: -150, y: 700}, {x: -15, y: 560}, {x: -15, y: 350},
            {x: -15, y: -550}, {x: 150, y: -700}, {x: 15, y: -560}, {x: 15, y: -350}]
    laps: 4
    reports: {period_s: 10, position_noise_m: 2, course_noise_deg: 1, speed_noise_mps: 0.05}
  - name: South ferry
    x: -15
    y: 640
    course_deg: 180
    speed_mps: 3
    width_m: 7
    length_m: 24
    route: [{x: -15, y: -400}, {x: 120, y: -520}, {x: 15, y: -410}, {x: 15, y: -250},
            {x: 15, y: 400}, {x: -120, y: 520}, {x: -15, y: 410}, {x: -15, y: 250}]
    laps: 4
    reports: {period_s: 30, position_noise_m: 2, course_noise_deg: 1, speed_noise_mps: 0.05}
