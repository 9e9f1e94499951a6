"""A rig file that is wrong about the coils goes wrong on the virtual rig, as on a real one."""

import unittest

from harness import LabTest, read_events

# Each makes the controller send under a fifth of the current that a push needs.
MISTAKES = {
    "scale": {"field.scale": "6"},
    "turns": {"field.turns": "7200"},
    "geometry": {
        "field.separation_mm": "20",
        "field.outer_diameter_mm": "60",
        "field.bore_mm": "9",
    },
    "cores": {"field.core_gradient_gain": "50"},
    "resistance": {"board.coils.resistance_ohm": "1.3"},
}


class WrongSettingsTest(LabTest):
    def cause(self, name: str, settings: dict[str, str], status: int) -> str:
        options = ["--set", "control.recovery=false"]
        for key, value in settings.items():
            options += ["--set", f"{key}={value}"]
        run = self.run_tiny(name, *options, status=status)
        return str(read_events(run, "trial_finished")[0]["cause"])

    def test_a_belief_in_stronger_coils_leaves_the_tile_stuck(self) -> None:
        for name, beliefs in MISTAKES.items():
            with self.subTest(name):
                self.assertEqual(self.cause(name, beliefs, status=1), "stuck")

    def test_the_same_belief_succeeds_where_it_is_true(self) -> None:
        for name, beliefs in MISTAKES.items():
            truths = {"virtual." + key.removeprefix("board."): beliefs[key] for key in beliefs}
            with self.subTest(name):
                self.assertEqual(self.cause(name, beliefs | truths, status=0), "none")


if __name__ == "__main__":
    unittest.main()
