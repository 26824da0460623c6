"""The page's own words. Its script looks them up by key, and {blanks} are filled where they are used."""

from explorer.text import Text

WORDS = {
    # The answer
    "answer": Text("Answer", "結果"),
    "compliant": Text("Compliant", "適合"),
    "failing": Text("Not compliant", "不適合"),
    "title_optimal": Text(
        "The cheapest layout that meets this study's criteria", "条件を満たす最小コストの配置です"
    ),
    "title_compliant": Text("The cheapest compliant layout that was found", "適合する配置が見つかりました"),
    "title_none_found": Text("No compliant layout was found", "条件を満たす配置は見つかりませんでした"),
    "title_impossible": Text(
        "No layout can meet this study's criteria", "適合する配置は存在しません（証明済み）"
    ),
    "title_withdrawn": Text("The stored result is withdrawn", "保存された結果は取り消されました"),
    "withdrawn_passes": Text(
        "This layout passes when checked again, but a cheaper one may exist.",
        "この配置は再検定でも適合しますが、より安い配置がありえます。",
    ),
    "withdrawn_fails": Text(
        "No layout that it recommended passes when checked again.", "再検定で適合する推奨配置はありません。"
    ),
    "title_stale": Text(
        "The stored layout fails under this release", "保存された配置は、この版の検定では不適合です"
    ),
    "stale": Text("Run the study again into a new folder.", "新しいフォルダで再実行してください。"),
    "sweep_basis": Text(
        "A sweep of {count} layouts. It proves nothing about the layouts that it did not try.",
        "{count} 通りの配置を一括計算した結果です。計算していない配置については何も保証しません。",
    ),
    "title_none_yet": Text("No compliant layout yet", "適合する配置はまだ見つかっていません"),
    "reload": Text("Reload", "再読み込み"),
    "waived": Text("Waived, and not part of the verdict: {names}.", "判定から除外した項目：{names}。"),
    "waived_fails": Text("{name} (fails, utilisation {value})", "{name}（NG、検定比 {value}）"),
    "saving": Text("Saving against the baseline", "現案からの削減額"),
    "dearer": Text("Extra over the baseline", "現案からの増額"),
    "saving_note": Text("{share} of {cost}", "現案 {cost} の {share}"),
    "saving_note_failing": Text("The baseline ({cost}) does not comply", "現案（{cost}）は不適合"),
    "cost_note": Text("{units} devices of {types} types", "免震材料 {units} 基、{types} 種類"),
    "cost_note_one": Text("{units} devices of one type", "免震材料 {units} 基、1 種類"),
    "movement_note": Text("The devices allow {limit} m", "変位の上限 {limit} m"),
    "shear_note": Text("As a share of the weight", "建物重量に対する比"),
    "period_note": Text("Tangent period {tt_s} s", "接線周期 {tt_s} 秒"),
    "clearance_given": Text("{given} m is provided", "計画値 {given} m"),
    "clearance_open": Text("To be provided", "確保が必要"),
    "clearance_prescribed": Text("As the route prescribes", "仕様規定による値"),
    "binding": Text("Binding criteria", "配置を決めている検定項目"),
    "tightest": Text("Criteria nearest their limits", "検定比の大きい項目"),
    "slack": Text("In grey, those that come next.", "灰色は、次に検定比の大きい項目です。"),
    "blocking": Text("What blocks", "成立を妨げている項目"),
    "blocking_note": Text(
        "Utilisations are those of the nearest miss.", "検定比は、最も適合に近い配置の値です。"
    ),
    "remedies": Text("What would make it comply", "適合させるための変更案"),
    "remedy_cost": Text("Cost after the change: {cost}", "変更後のコスト {cost}"),
    "best_plan": Text("Plan of the isolation layer", "免震層の配置図"),
    "zones_plan": Text("Plan and zones", "免震層の配置図とゾーン"),
    "cheapest": Text("Cheapest layout", "最小コスト案"),
    "folded": Text("Further warnings and notes: {count}", "その他の警告・注記 {count} 件"),
    "with_provisos": Text("With provisos", "確認条件あり"),
    "history": Text("Time history", "時刻歴応答解析"),
    "history_exceeds": Text("Exceeds a limit in time history", "時刻歴応答で制限値を超過"),
    "recommended": Text("Recommended layout", "推奨案"),
    "nearest_plan": Text("The nearest miss (not compliant)", "最も適合に近い配置（不適合）"),
    "shortlist": Text("What a little more buys", "コストを上乗せした場合の候補"),
    "nearest": Text("Nearest misses", "適合に近い配置"),
    "nearest_miss": Text("Nearest miss {number}", "不適合案 {number}"),
    "baseline": Text("baseline", "現案"),
    "layout_number": Text("Layout {number}", "配置 {number}"),
    # A layout's main figures
    "cost": Text("Cost", "コスト"),
    "extra": Text("Against the cheapest", "最小コストとの差"),
    "delta_r_m": Text("Movement δr", "応答変位 δr"),
    "clearance_needed_m": Text("Clearance needed", "必要クリアランス"),
    "torsion_ratio": Text("Torsion ratio", "弾力半径比"),
    "weight_range": Text("Weight range", "適合する重量倍率"),
    "base_shear_coefficient": Text("Base shear", "ベースシア係数"),
    "pick_response": Text(
        "δr {delta_r_m} m · shear {base_shear_coefficient}", "δr {delta_r_m} m・CB {base_shear_coefficient}"
    ),
    "pick_margin": Text("Types {types} · utilisation {loading}", "{types} 種類・検定比 {loading}"),
    "ts_s": Text("Period Ts", "設計限界固有周期 Ts"),
    "tt_s": Text("Tangent period Tt", "接線周期 Tt"),
    "mu": Text("Damper share μ", "減衰材の負担 μ"),
    "types": Text("Device types", "免震材料の種類数"),
    "utilisation": Text("Worst utilisation", "最大検定比"),
    "loading": Text("Utilisation", "最大検定比"),
    "loading_help": Text(
        "The worst among the criteria that a layout moves, the count of types aside.",
        "配置によって変わる検定項目（種類数を除く）の最大値です。",
    ),
    "ratio": Text("Utilisation", "検定比"),
    "governing": Text("Governed by", "決定項目"),
    "verdict": Text("Verdict", "判定"),
    "support_plan": Text("Support plan", "支点配置"),
    # Trade-offs
    "explore": Text("Trade-offs", "トレードオフ"),
    "curve": Text("Cheapest found", "見つかった最小コスト"),
    "unknown": Text("Not yet known", "未確定の範囲"),
    "ruled_out": Text("Proved impossible", "適合案なし（証明済み）"),
    "other_layouts": Text("Other layouts", "他の配置も表示"),
    "margin": Text("Margin", "余裕度"),
    "compliant_only": Text("Compliant only", "適合のみ"),
    "front_only": Text("Front only", "パレート解のみ"),
    "front": Text("Front", "パレート解"),
    "front_help": Text(
        "Compliant layouts that no other beats on both axes of this chart",
        "この図の両軸で、他のどの配置にも劣らない適合配置",
    ),
    "named": Text("Shortlist", "候補案"),
    "baseline_failing": Text("Baseline (not compliant)", "現案（不適合）"),
    "warnings": Text("Warnings: {count}", "警告 {count} 件"),
    "warnings_unknown": Text("Warnings not calculated", "警告は未計算"),
    "warnings_how": Text(
        "This layout may have warnings, which were not calculated. Download it and run menshin check.",
        "この配置の警告は計算していません。配置をダウンロードし、menshin check で確認してください。",
    ),
    "lower_bound": Text("Lower bound", "コストの下限値"),
    "limit": Text("Limit", "制限値"),
    "count": Text("{count} of {total} match", "{total} 件中 {count} 件が該当"),
    "showing_all": Text(
        "Showing all {total} layouts. Click a point to see its layout.",
        "全 {total} 件を表示しています。点をクリックすると配置を確認できます。",
    ),
    "showing": Text(
        "Showing {count} of {total} layouts, with the whole front and the shortlist. "
        "Click a point to see its layout.",
        "{total} 件中 {count} 件を表示しています（パレート解と候補案はすべて含みます）。"
        "点をクリックすると配置を確認できます。",
    ),
    "showing_named": Text(
        "The other layouts come when the run ends.", "その他の配置は、計算の終了後に表示します。"
    ),
    "showing_misses": Text(
        "Showing {count} of {total} layouts, with the nearest misses. Click a point to see its layout.",
        "{total} 件中 {count} 件を表示しています（適合に近い配置を含みます）。"
        "点をクリックすると配置を確認できます。",
    ),
    "showing_part": Text(
        "Showing {count} of {total} layouts, with the shortlist. The front is too large to show whole.",
        "{total} 件中 {count} 件を表示しています（候補案はすべて含みます。パレート解は多いため一部です）。",
    ),
    "filters": Text("Filters", "絞り込み"),
    "filters_help": Text(
        "Drag along an axis to keep a range.", "軸に沿ってドラッグすると範囲を指定できます。"
    ),
    "add_axis": Text("Add a criterion…", "検定項目を追加…"),
    "all_plans": Text("All support plans", "すべての支点配置"),
    "clear_filters": Text("Clear", "解除"),
    "cheapest_match": Text("Cheapest compliant match", "該当する最小コスト案"),
    "download_table": Text("↓ Table (CSV)", "↓ 一覧 (CSV)"),
    "download_figure": Text("Download this figure", "この図をダウンロード"),
    "unzoom": Text("Reset the zoom", "拡大を戻す"),
    "more": Text("More…", "その他…"),
    "details": Text("Details", "詳細"),
    # One layout
    "layout": Text("Layout", "配置の詳細"),
    "pin": Text("Pin to compare", "比較に追加"),
    "unpin": Text("Unpin", "比較から外す"),
    "pins_full": Text("Six layouts are pinned. Unpin one first.", "比較できるのは 6 案までです。"),
    "download_layout": Text("↓ Layout (CSV)", "↓ 配置 (CSV)"),
    "plan": Text("Plan", "配置図"),
    "devices": Text("Devices", "免震材料"),
    "empty": Text("Empty slot", "設置なし"),
    "centre_of_mass": Text("Centre of mass", "重心"),
    "centre_of_stiffness": Text("Centre of stiffness", "剛心"),
    "over_limit": Text("Over the limit", "制限値超過"),
    "no_supports": Text(
        "To stay small, this page leaves out this layout's values by support. Use menshin serve to see them.",
        "ファイルサイズを抑えるため、この配置の支承ごとの値は省略しています。menshin serve で確認できます。",
    ),
    "checks": Text("Checks", "検定結果"),
    "direction": Text("{axis} direction", "{axis} 方向"),
    "loop": Text("Force–displacement loop", "免震層の履歴ループ"),
    "loop_caption": Text(
        "At δs: the bilinear loop with the layer's force and loop area, plus any oil dampers at Veq.",
        "δs における水平力と履歴面積が等しいバイリニアループです。"
        "オイルダンパーは Veq での減衰力を加えています。",
    ),
    "spectrum": Text("Capacity curve on the demand spectrum", "耐力曲線と要求スペクトル"),
    "spectrum_caption": Text(
        "Solid: capacity, up to δmax. Dashed: demand, reduced by Fh. Dot: δ, on the secant through δs.",
        "実線は耐力曲線（δmax まで）、破線は Fh で低減した要求スペクトル、点は δs の割線上の応答 δ です。",
    ),
    "shear": Text("Storey shears", "層せん断力"),
    "shear_caption": Text(
        "The largest over the states of the devices.", "免震材料のばらつきを考慮した最大値です。"
    ),
    "drift": Text("Storey drifts", "層間変形角"),
    "drift_caption": Text(
        "The largest over the states of the devices.", "免震材料のばらつきを考慮した最大値です。"
    ),
    "displacement_axis": Text("Displacement (m)", "変位 (m)"),
    "force_axis": Text("Force (kN)", "水平力 (kN)"),
    "acceleration_axis": Text("Acceleration (m/s²)", "加速度 (m/s²)"),
    "drift_axis": Text("Drift angle (×10⁻³ rad)", "層間変形角 (×10⁻³ rad)"),
    "capacity": Text("Capacity", "耐力曲線"),
    "demand": Text("Demand", "要求スペクトル"),
    "response_point": Text("Response δ", "応答 δ"),
    # Comparison
    "compare": Text("Compare", "比較"),
    "compare_help": Text(
        "Pin two to six layouts to see them side by side.", "配置を 2～6 案追加すると、並べて比較できます。"
    ),
    "compare_shortlist": Text("Compare these →", "並べて比較 →"),
    "reference": Text("Reference", "比較の基準"),
    "differences": Text("Positions changed: {count}", "相違 {count} 箇所"),
    "differs": Text("Differs", "相違箇所"),
    "waived_mark": Text(" (waived)", "（判定対象外）"),
    "units": Text("Units", "基数"),
    # Editing
    "what_if": Text("What if", "条件を変えて試算"),
    "what_if_help": Text(
        "Click a position on the plan, or change a factor.",
        "配置図の位置をクリックするか、係数を変更してください。",
    ),
    "position": Text("Position", "位置"),
    "device": Text("Device", "免震材料"),
    "apply_to": Text("Apply to", "変更範囲"),
    "apply_one": Text("This position", "この位置のみ"),
    "apply_group": Text("Its group", "同じグループ"),
    "apply_same": Text("All with the same device", "同じ免震材料のすべて"),
    "clearance": Text("Clearance (m)", "クリアランス (m)"),
    "clearance_use": Text("Beside the building", "建物周囲の用途"),
    "use_none": Text("No one goes there", "人の通行なし"),
    "use_people": Text("People go there", "人の通行あり"),
    "use_passage": Text("A passage", "通行の用に供する"),
    "bounds_note": Text(
        "This study uses soft and stiff states in place of α and γ.",
        "この検討では α・γ の代わりにばらつき（−）・（＋）の特性を用いています。",
    ),
    "edited": Text("Edit {number}", "編集案 {number}"),
    "changed": Text(
        "This verdict is for changed inputs ({changes}), not for the study as written.",
        "この判定は変更後の条件（{changes}）によるもので、元の検討条件に対するものではありません。",
    ),
    "changed_alpha": Text("α = {value}", "α = {value}"),
    "changed_gamma": Text("γ = {value}", "γ = {value}"),
    "changed_clearance_m": Text("clearance {value} m", "クリアランス {value} m"),
    "changed_no_clearance": Text("no clearance given", "クリアランスの指定なし"),
    "save": Text("Save as a new layout", "新しい配置として保存"),
    "undo_all": Text("Undo the edits", "編集を取り消す"),
    "saved": Text(
        "Saved as {file} in the run folder. With the study as written: {verdict}",
        "実行フォルダの {file} に保存しました。元の検討条件での判定：{verdict}",
    ),
    "not_applied": Text("This change was not applied. {reason}", "この変更は反映されていません。{reason}"),
    "not_saved": Text("The layout was not saved. {reason}", "保存できませんでした。{reason}"),
    "no_server": Text(
        "The server does not answer. Start menshin serve again.",
        "サーバーが応答しません。menshin serve を再起動してください。",
    ),
    "invalid_number": Text(
        "{name}: give a number from {least} to {most}.",
        "{name} には {least}～{most} の数値を入力してください。",
    ),
    # The search
    "search": Text("Search", "探索の経過"),
    "progress": Text("Best cost and lower bound", "最小コストと下限値の推移"),
    "progress_caption": Text(
        "{count} layouts were evaluated in {seconds} s.", "{count} 通りの配置を {seconds} 秒で評価しました。"
    ),
    "evaluated": Text("Layouts evaluated", "評価した配置の数"),
    "best_cost": Text("Best compliant cost", "適合配置の最小コスト"),
    "sweep": Text("Sweep", "一括計算"),
    "failing_share": Text("Share of layouts that fail each criterion", "検定項目ごとの不適合率"),
    "small_print": Text("Notes", "注記"),
    "not_checked": Text("Not checked: {names}.", "未検討の項目：{names}。"),
}
