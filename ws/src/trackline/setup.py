"""For colcon. pip installs the same package from pyproject.toml in the top folder."""

from setuptools import find_packages, setup

setup(
    name="trackline",
    version="0.1.0",
    packages=find_packages(),
    package_data={
        "trackline": ["py.typed", "bundled/*/**/*", "evaluation/run/assets/*", "links/bags/msg/*.msg"]
    },
    exclude_package_data={"": ["*.pyc"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/trackline"]),
        ("share/trackline", ["package.xml"]),
    ],
    entry_points={"console_scripts": ["trackline = trackline.cli.main:main"]},
)
