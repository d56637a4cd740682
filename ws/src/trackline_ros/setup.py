from pathlib import Path

from setuptools import find_packages, setup

NODES = sorted(path.stem for path in (Path(__file__).parent / "trackline_ros" / "nodes").glob("[a-z]*.py"))

setup(
    name="trackline_ros",
    version="0.1.0",
    packages=find_packages(),
    package_data={"trackline_ros": ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/trackline_ros"]),
        ("share/trackline_ros", ["package.xml"]),
    ],
    entry_points={"console_scripts": [f"{node} = trackline_ros.main:main" for node in NODES]},
)
