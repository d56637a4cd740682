# An invented harbour; not for navigation. A quay and pier lie to the north, moorings to the west and a
# breakwater to the south. The boat leaves the pier, surveys four lines across the fairway, and goes to
# wait off the quay.
version: 1
name: harbour
origin: {lat: 50.2, lon: -4.6}
vessel: cworker4
start: {lat: 50.200521, lon: -4.601092, heading_deg: 160}
time_limit_s: 1200

tasks:
  - survey:
      lines:
        - {from: {lat: 50.200270, lon: -4.600770}, to: {lat: 50.200270, lon: -4.598669}}
        - {from: {lat: 50.200045, lon: -4.600770}, to: {lat: 50.200045, lon: -4.598669}}
        - {from: {lat: 50.199820, lon: -4.600770}, to: {lat: 50.199820, lon: -4.598669}}
        - {from: {lat: 50.199595, lon: -4.600770}, to: {lat: 50.199595, lon: -4.598669}}
  - goto: {lat: 50.200467, lon: -4.601289, radius_m: 6}

# The tide is sped up, so that it turns from flood to ebb during the survey.
current:
  speed_mps: 0.1
  toward_deg: 120
  tide: {speed_mps: 0.4, toward_deg: 330, period_s: 1000, peak_at_s: 0}
wind: {speed_mps: 6, from_deg: 225}

contacts:
  - {name: Harbour launch, lat: 50.200971, lon: -4.599356,
     course_deg: 170, speed_mps: 1.1, width_m: 3.5, length_m: 10}
  - {name: Trawler, lat: 50.200661, lon: -4.601396,
     course_deg: 112, speed_mps: 1.5, width_m: 6, length_m: 18}
  - {name: Coaster alongside, lat: 50.200980, lon: -4.599888,
     course_deg: 90, width_m: 10, length_m: 46}
  - {name: Yacht 1, lat: 50.200198, lon: -4.602101,
     course_deg: 225, width_m: 3.2, length_m: 10}
  - {name: Yacht 2, lat: 50.200396, lon: -4.601793,
     course_deg: 225, width_m: 3.2, length_m: 10}
  - {name: Yacht 3, lat: 50.199802, lon: -4.602045,
     course_deg: 225, width_m: 3.2, length_m: 10}
  - {name: Yacht 4, lat: 50.199982, lon: -4.601709,
     course_deg: 225, width_m: 3.2, length_m: 10}
  - {name: Yacht 5, lat: 50.199497, lon: -4.601849,
     course_deg: 225, width_m: 3.2, length_m: 10}

chart:
  south_west: {lat: 50.198651, lon: -4.603221}
  north_east: {lat: 50.201438, lon: -4.596779}
  cell_m: 1
  land:
    # Shore and quay
    - - {lat: 50.201528, lon: -4.603362}
      - {lat: 50.198562, lon: -4.603361}
      - {lat: 50.198562, lon: -4.602745}
      - {lat: 50.198849, lon: -4.602577}
      - {lat: 50.199137, lon: -4.602465}
      - {lat: 50.199443, lon: -4.602535}
      - {lat: 50.199730, lon: -4.602689}
      - {lat: 50.200072, lon: -4.602661}
      - {lat: 50.200396, lon: -4.602465}
      - {lat: 50.200665, lon: -4.602213}
      - {lat: 50.200881, lon: -4.601877}
      - {lat: 50.201007, lon: -4.601569}
      - {lat: 50.201043, lon: -4.601401}
      - {lat: 50.201043, lon: -4.599440}
      - {lat: 50.201097, lon: -4.599188}
      - {lat: 50.201178, lon: -4.598823}
      - {lat: 50.201196, lon: -4.598431}
      - {lat: 50.201133, lon: -4.598039}
      - {lat: 50.201007, lon: -4.597675}
      - {lat: 50.200971, lon: -4.597339}
      - {lat: 50.201061, lon: -4.597003}
      - {lat: 50.201205, lon: -4.596638}
      - {lat: 50.201528, lon: -4.596638}
    # Breakwater
    - - {lat: 50.199173, lon: -4.602549}
      - {lat: 50.199047, lon: -4.601541}
      - {lat: 50.199029, lon: -4.600420}
      - {lat: 50.199119, lon: -4.599692}
      - {lat: 50.199083, lon: -4.599622}
      - {lat: 50.199029, lon: -4.599664}
      - {lat: 50.198939, lon: -4.600406}
      - {lat: 50.198957, lon: -4.601555}
      - {lat: 50.199083, lon: -4.602605}
    # Pier
    - - {lat: 50.201061, lon: -4.600616}
      - {lat: 50.200683, lon: -4.600616}
      - {lat: 50.200683, lon: -4.600924}
      - {lat: 50.200620, lon: -4.600924}
      - {lat: 50.200620, lon: -4.600196}
      - {lat: 50.200683, lon: -4.600196}
      - {lat: 50.200683, lon: -4.600504}
      - {lat: 50.201061, lon: -4.600504}
    # Rock off the entrance
    - - {lat: 50.199299, lon: -4.597535}
      - {lat: 50.199371, lon: -4.597395}
      - {lat: 50.199344, lon: -4.597185}
      - {lat: 50.199227, lon: -4.597087}
      - {lat: 50.199119, lon: -4.597213}
      - {lat: 50.199146, lon: -4.597437}
  circles:
    # Vacant mooring buoys
    - {lat: 50.200000, lon: -4.602325, radius_m: 1}
    - {lat: 50.199568, lon: -4.602213, radius_m: 1}
    - {lat: 50.200647, lon: -4.601569, radius_m: 1}
    - {lat: 50.199335, lon: -4.601457, radius_m: 1}
    # Piles that mark the entrance
    - {lat: 50.199065, lon: -4.599412, radius_m: 1.5}
    - {lat: 50.199173, lon: -4.597759, radius_m: 1.5}
