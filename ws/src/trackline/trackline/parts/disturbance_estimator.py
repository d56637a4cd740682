"""The boat's motion in; the current here, and a model of it everywhere, out."""

from trackline import sensors, topics
from trackline.estimation.current.estimator import DisturbanceEstimator
from trackline.messages import CurrentEstimate, Odometry
from trackline.parts import Given
from trackline.wiring import Host


class DisturbanceEstimatorPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        self._estimator = estimator = DisturbanceEstimator(site.settings.transit, site.vessel, site.forecast)
        self._publish_estimate = host.publisher(topics.CURRENT_ESTIMATE)
        self._publish_model = host.publisher(topics.CURRENT_MODEL)
        host.subscribe(topics.ORDERS, estimator.on_orders)
        host.subscribe(topics.HELM_STATUS, estimator.on_helm_status, depth=10)
        host.subscribe(topics.HELM_COMMAND, estimator.gauge.on_helm_command)
        host.subscribe(sensors.WATER, estimator.gauge.on_water)
        host.subscribe(topics.ODOMETRY, self._on_odometry, depth=10)  # in step with the commands
        host.problem = lambda: host.silence(topics.ODOMETRY)

    def _on_odometry(self, odometry: Odometry) -> None:
        for news in self._estimator.on_odometry(odometry):
            if isinstance(news, CurrentEstimate):
                self._publish_estimate(news)
            else:
                self._publish_model(news)
