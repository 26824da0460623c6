"""What an unfinished result says of itself: whether its run is still going, and what is still to come."""

from typing import Any

from explorer.text import Text, joined

PHASES = {
    "schemes": Text("the comparison of isolation systems", "免震方式の比較"),
    "recommendation": Text("the recommended layout", "推奨案"),
    "curves": Text("the price curves", "コスト曲線"),
    "performance": Text("the time histories for the performance goal", "目標性能に対する時刻歴応答"),
}
STOPPED = {
    "time_limit": Text("Stopped at the time limit.", "制限時間で打ち切りました。"),
    "interrupt": Text("Interrupted.", "中断されました。"),
}
PROVED = {
    "optimal": Text(
        "The cost was proved the least before that; only the alternatives to it are unfinished.",
        "最小コストの証明はその前に完了しており、未完了なのは他の候補案の探索だけです。",
    ),
    "impossible": Text(
        "The proof was complete before that; only the search for what would help is unfinished.",
        "証明はその前に完了しており、未完了なのは変更案の探索だけです。",
    ),
}


def is_running(result: dict[str, Any]) -> bool:
    """Whether the run went on after it wrote this result. It may have been killed since."""
    return result.get("finished") is False and "pending" in result and not result.get("stopped")


def unfinished_text(result: dict[str, Any]) -> Text | None:
    if result.get("finished") is not False:
        return None
    names = [PHASES[name] for name in result.get("pending", ()) if name in PHASES]
    to_come = Text("Still to come: {}.", "未計算：{}。").format(joined(names)) if names else None
    if is_running(result):
        going = Text("Not finished: the run is still going.", "計算中のため、途中の結果です。")
        killed = Text(
            "If the command has ended and this stays, give the same command again.",
            "コマンドが終了してもこの表示のままの場合は、同じコマンドで再開してください。",
        )
        return joined(filter(None, (going, to_come, killed)), " ", "")
    why = Text("The search was cut short.", "探索は途中で終了しています。")
    again = Text("Give the same command again to go on.", "同じコマンドをもう一度実行すると再開します。")
    if result.get("stopped") == "time_limit":
        again = Text(
            "Give the same command again to go on, with time for a whole round.",
            "同じコマンドをもう一度実行すると再開します（制限時間が短すぎると進みません）。",
        )
    parts = STOPPED.get(result.get("stopped") or "", why), PROVED.get(result["status"]), to_come, again
    return joined(filter(None, parts), " ", "")
