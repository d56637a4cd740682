"""Missions. Each kind of task is one file: its file, ROS and stored forms, and how it is carried out."""
