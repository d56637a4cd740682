# Three lines across a current, for the boat in lake.sdf. The built-in simulator sails it too.
version: 1
name: lake
origin: {lat: 46.3, lon: -87.2}
vessel: lutra
start: {x: 0, y: 0, heading_deg: 30}
time_limit_s: 900

tasks:
  - survey:
      lines:
        - {from: {x: 10, y: 10}, to: {x: 10, y: 50}}
        - {from: {x: 18, y: 10}, to: {x: 18, y: 50}}
        - {from: {x: 26, y: 10}, to: {x: 26, y: 50}}
  - goto: {x: 0, y: 0, radius_m: 2.5}

current: {speed_mps: 0.2, toward_deg: 110}
