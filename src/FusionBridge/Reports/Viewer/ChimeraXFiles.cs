using System.Globalization;
using System.Text;
using FusionBridge.Diagnostics;
using FusionBridge.Numerics;

namespace FusionBridge.Reports;

/// <summary>
/// view.cxc, and the views as BILD files. ChimeraX runs a script in the script's own folder, so this one names only
/// our own files: no text of the user's can become a command, and the folder may be moved.
/// </summary>
internal static class ChimeraXFiles
{
    private const string Script = "view.cxc", ViewsBefore = "views_before.bild", ViewsAfter = "views_after.bild";

    /// <summary>High enough to leave the numbers of a session's own models free.</summary>
    private const int FirstModel = 101;

    /// <summary>The tallest bar, as in RELION's files, and the shortest that still shows. Both are in radii.</summary>
    private const double TallestBar = 0.3, ShortestBar = 0.005;

    public static IReadOnlyList<string> Names { get; } = [Script, ViewsBefore, ViewsAfter];

    /// <summary>Each file's text by its name. The views after are left out if the poses were not repaired.</summary>
    public static Dictionary<string, string> Of(ReportDocument report, double diameterAngstrom)
    {
        Dictionary<string, DirectionMap> views = report.Poses.Changes is { } changes
            ? new() { [ViewsBefore] = changes.ViewsBefore, [ViewsAfter] = changes.ViewsAfter }
            : new() { [ViewsBefore] = report.Coverage.Views };
        double centre = report.Particles.BoxSize / 2 * report.Particles.PixelSizeAngstrom;
        double most = views.Values.Max(map => map.Hemisphere().Max());
        Dictionary<string, string> files = new() { [Script] = Commands(report.Contours, views.Keys) };
        foreach ((string name, DirectionMap map) in views)
        {
            files[name] = Bars(map, most, centre * new Vector3D(1, 1, 1), 0.75 * diameterAngstrom);
        }

        return files;
    }

    private static string Commands(Contours contours, IEnumerable<string> views)
    {
        var script = new StringBuilder("# Shows the best map. The other maps and the views are in the Models panel.\n");
        int model = FirstModel - 1;
        (string Name, double? Level, string Ink)[] maps =
        [
            ("plain.mrc", contours.Plain, Ink.Plain),
            ("em_only.mrc", contours.EmOnly, Ink.EmOnly),
            ("fused.mrc", contours.Fused, Ink.Fused),
            ("sharpened.mrc", contours.Sharpened, Ink.Faint),
        ];
        foreach ((string name, double? level, string ink) in maps.Where(map => map.Level is not null))
        {
            Add($"open {name} id #{++model}");
            Add($"volume #{model} style surface step 1 level {level:G4} color {ink}");
        }

        int best = model;
        if (contours.Error is var (low, high))
        {
            Add($"open confidence.mrc id #{++model}");
            Add($"color sample #{best} map #{model} palette blue:white:red range {low:G4},{high:G4}");
        }

        foreach (string name in views)
        {
            Add($"open {name} id #{++model}");
        }

        Add($"hide #{FirstModel}-{model} models");
        Add($"show #{best} models");
        Add($"view #{best}");
        return script.ToString();

        void Add(FormattableString command) => script.Append(FormattableString.Invariant(command)).Append('\n');
    }

    /// <summary>
    /// A bar on a sphere for each direction, taller and redder the more views it has. A view and its opposite measure
    /// the same slice, so each bar stands at both ends.
    /// </summary>
    private static string Bars(DirectionMap views, double most, Vector3D centre, double radiusAngstrom)
    {
        var bild = new StringBuilder();
        double barRadius = radiusAngstrom / views.Size;
        for (int pixel = 0; pixel < views.Values.Length; pixel++)
        {
            Vector3D direction = DirectionMap.Direction(views.Size, pixel);
            if (views.Values[pixel] / most is > 0 and double share && direction.Z >= 0)
            {
                double reach = 1 + Math.Max(TallestBar * share, ShortestBar);
                bild.Append(CultureInfo.InvariantCulture, $".color {share:F3} 0 {1 - share:F3}\n");
                AddBar(radiusAngstrom * direction, reach);
                AddBar(-radiusAngstrom * direction, reach);
            }
        }

        return bild.ToString();

        void AddBar(Vector3D foot, double reach) =>
            bild.Append(CultureInfo.InvariantCulture, $".cylinder {At(foot)} {At(reach * foot)} {barRadius:F2}\n");

        string At(Vector3D r) =>
            FormattableString.Invariant($"{centre.X + r.X:F3} {centre.Y + r.Y:F3} {centre.Z + r.Z:F3}");
    }
}
