%YAML:1.0
---
format: 1
image_width: 1280
image_height: 960
fisheye_model: 0
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 800.0, 0.0, 650.5, 0.0, 800.0, 470.0, 0.0, 0.0, 1.0 ]
distortion_coefficients: !!opencv-matrix
   rows: 5
   cols: 1
   dt: d
   data: [ -0.2, 0.05, 0.001, -0.002, 0.01 ]
avg_reprojection_error: 0.4
focal_sigma_px: 4.5
centre_sigma_px: 0.8
reach_px: 700
