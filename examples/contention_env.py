"""A Gymnasium environment in which an agent sets the contention window of a crowded channel.

    pip install gymnasium
    python examples/contention_env.py

The best window grows with the number of senders, which the agent is not told. It has to
go by what an access point can see: how many attempts collide.
"""

from typing import Any

import gymnasium
import numpy as np
import numpy.typing as npt

import dcfsim

WINDOWS = (15, 31, 63, 127, 255, 511, 1023)

Observation = npt.NDArray[np.float32]


class ContentionEnv(gymnasium.Env[Observation, np.int64]):
    """Saturated 802.11a senders that all hear each other, and share one fixed window.

    Action: the place of the window in `WINDOWS`.
    Observation: the last step's share of failed attempts, and its action over the largest.
    Reward: the last step's total throughput, where 1 is what a link gets alone.
    """

    def __init__(
        self,
        senders: tuple[int, int] = (5, 50),
        step_seconds: float = 0.1,
        episode_steps: int = 50,
    ) -> None:
        self.senders = senders
        self.step_seconds = step_seconds
        self.episode_steps = episode_steps
        self.action_space = gymnasium.spaces.Discrete(len(WINDOWS))
        self.observation_space = gymnasium.spaces.Box(0, 1, (2,), np.float32)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        senders = int(self.np_random.integers(*self.senders, endpoint=True))
        self._simulation = dcfsim.Simulation(
            f"clique:{senders}",
            {
                "phy.standard": "802.11a",
                "mac.cw_min": WINDOWS[0],
                "mac.cw_max": WINDOWS[0],
            },
            seed=int(self.np_random.integers(2**32)),
        )
        self._action = 0
        self._steps = 0
        observation, _ = self._advance()
        return observation, {"senders": senders}

    def step(
        self, action: np.int64
    ) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        # In the order that keeps cw_min from exceeding cw_max in between.
        keys = ("mac.cw_min", "mac.cw_max")
        for key in reversed(keys) if action > self._action else keys:
            self._simulation.set(key, WINDOWS[action])
        self._action = int(action)
        self._steps += 1
        observation, reward = self._advance()
        return observation, reward, False, self._steps >= self.episode_steps, {}

    def _advance(self) -> tuple[Observation, float]:
        links = self._simulation.step(self.step_seconds)
        # A link that made no attempt has no failure probability.
        failures = np.ma.masked_invalid(links["fail_probability"])
        failed = failures.mean() if failures.count() else 0
        observation = np.array([failed, self._action / (len(WINDOWS) - 1)], np.float32)
        return observation, float(links["normalized"].sum())


def follow_collisions(observation: Observation) -> int:
    """A rule for a learner to beat: keep the failed attempts between 10% and 25%."""
    failed, window = observation
    action = round(float(window) * (len(WINDOWS) - 1))
    if failed > 0.25:
        return min(action + 1, len(WINDOWS) - 1)
    return max(action - 1, 0) if failed < 0.10 else action


def mean_reward(seed: int, fixed_action: int | None = None) -> float:
    """Play one episode by `follow_collisions`, or with one action throughout."""
    environment = ContentionEnv()
    observation, _ = environment.reset(seed=seed)
    rewards = []
    is_over = False
    while not is_over:
        action = (
            follow_collisions(observation) if fixed_action is None else fixed_action
        )
        observation, reward, _, is_over, _ = environment.step(np.int64(action))
        rewards.append(reward)
    return float(np.mean(rewards))


def main() -> None:
    """Compare the rule with each fixed window, on the same episodes."""
    policies = {f"window {window}": action for action, window in enumerate(WINDOWS)}
    for name, action in {**policies, "follow collisions": None}.items():
        print(
            f"{name:18} {np.mean([mean_reward(seed, action) for seed in range(20)]):.3f}"
        )


if __name__ == "__main__":
    main()
