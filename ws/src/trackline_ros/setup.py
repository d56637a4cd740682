from pathlib import Path

from setuptools import find_packages, setup

_HERE = Path(__file__).resolve().parent
_FOLDERS = (_HERE / "trackline_ros" / "nodes", _HERE.parent / "trackline" / "trackline" / "parts")
NODES = ["advisers", *sorted(path.stem for folder in _FOLDERS for path in folder.glob("[a-z]*.py"))]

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
