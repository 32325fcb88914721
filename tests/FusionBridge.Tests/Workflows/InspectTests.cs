using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Microscopy;
using FusionBridge.Workflows;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Tests.Workflows;

/// <summary>The verb, and files of other programs against what independent readers found in them.</summary>
public sealed class InspectTests
{
    [Fact]
    public void The_verb_prints_json_or_text_and_exits_with_2_on_a_broken_file()
    {
        using var project = new TinyProject();
        project.Write("particles.star", TinyProject.Clean);
        JsonNode json =
            JsonNode.Parse(Shell.FusionBridge(project.Path, "inspect", "particles.star", "--json").Succeeded().Output)!;
        Assert.Equal(
            ("particles", 4, 1, 2.0, true, null),
            (
                (string?)json["kind"],
                (int)json["particles"]!,
                (int)json["optics_groups"]!,
                (double)json["pixel_size"]!,
                (bool)json["has_orientations"]!,
                json["problem"]));

        File.Delete(project["Extract/a.mrcs"]);
        Assert.Matches(
            "usable +no: .*a.mrcs was not found",
            Shell.FusionBridge(project.Path, "inspect", "particles.star").Succeeded().Output);

        project.Write("particles.star", TinyProject.Clean[..^8]);
        Outcome broken = Shell.FusionBridge(project.Path, "inspect", "particles.star", "--json");
        Assert.Equal((2, ""), (broken.ExitCode, broken.Output));
        Assert.Contains("line 26", broken.Error);
    }

    [Fact]
    public void Star_files_give_the_expected_facts() => ForEach("star", (path, expected, actual) =>
    {
        Assert.Equal(
            expected["blocks"]!.AsObject().Select(block => (block.Key, (int)block.Value!)),
            actual["blocks"]!.AsArray().Select(block => ((string)block!["name"]!, (int)block["rows"]!)));
        Assert.Equal((bool)expected["is_particle_file"]! ? "particles" : "star", (string?)actual["kind"]);
        if (expected["particles"] is null)
        {
            return;
        }

        Same(expected, actual, "particles", "optics_groups", "has_orientations", "is_tomography", "origin_unit");
        Close(expected["pixel_size_first_particle_A"], (double?)actual["pixel_size"]);
        Assert.Equal(
            expected["half_sets"]?.AsObject().Select(half => (int)half.Value!),
            actual["half_sets"]?.AsArray().GetValues<int>().Where(n => n > 0));
        ParticleCatalog catalog = Catalog(path, expected);
        Particle first = catalog.Particles[0];
        Assert.Equal(
            expected["optics_pixel_sizes_A"]!.AsArray().GetValues<double>(),
            catalog.OpticsTable.Select(group => group.PixelSizeAngstrom!.Value));
        Close(expected["first_defocus_u"], catalog.HasCtf ? first.Ctf.DefocusUAngstrom : null);
        Assert.Equal(
            expected["first_rot_tilt_psi"]!.AsArray().Select(angle => (float?)angle ?? 0),
            [first.Pose.RotDegrees, first.Pose.TiltDegrees, first.Pose.PsiDegrees]);
        Assert.Equal(
            ((string?)expected["first_image_name"])?.TrimStart('0'),
            catalog.Stacks is [var stack, ..]
                ? (stack.IsNumbered ? $"{first.Image.Index + 1}@" : "") + stack.Path
                : null);
        Assert.Equal(
            expected["missing_ctf_fields"]!.AsArray().GetValues<string>().Contains("rlnAmplitudeContrast"),
            catalog.Optics[0][OpticsLabel.AmplitudeContrast] is null);
    });

    [Fact]
    public void CryoSparc_files_give_the_expected_facts() => ForEach("cs", (path, expected, actual) =>
    {
        Same(expected, actual, "particles", "has_orientations");
        JsonNode first = expected["first"]!;
        Close(first["blob/psize_A"], (double?)actual["pixel_size"]);
        Close(first["blob/shape"]![0], (int?)actual["box_size"]);
        ParticleCatalog catalog = Catalog(path, expected);
        Close(first["ctf/df1_A"], catalog.Particles[0].Ctf.DefocusUAngstrom);
        Close(
            first["alignments3D/shift"]?[0] ?? JsonValue.Create(0.0),
            catalog.Particles[0].Pose.ShiftXAngstrom / (double)actual["pixel_size"]!);
        Assert.Equal(
            (((string)first["blob/path"]!).TrimStart('>'), (int)first["blob/idx"]!),
            (catalog.Stacks[0].Path, catalog.Particles[0].Image.Index));
        using NpyFile file = NpyFile.Open(path);
        Assert.Equal(expected["fields"]!.AsArray().GetValues<string>(), file.FieldNames);
    });

    [Fact]
    public void Mrc_files_give_the_expected_facts() => ForEach("mrc", (path, expected, actual) =>
    {
        Same(expected, actual, "mode", "big_endian");
        Assert.All(["mean", "min", "max"], (string name) => Close(expected[name], (double?)actual[name]));
        Close(expected["first_value"], MrcFile.Read(path, new NoticeLog()).Data[0]);
        for (int i = 0; i < 3; i++)
        {
            int axis = (int)expected["mapc_mapr_maps"]![i]! - 1;
            Close(expected["nx_ny_nz"]![i], (int?)actual["shape"]![axis]);
            Close(expected["voxel_size_A"]![i], (double?)actual["voxel_size"]![i]);
            double start = (double)expected["start"]![i]! * (double)expected["voxel_size_A"]![axis]!;
            Close(start == 0 ? expected["origin"]![axis] : JsonValue.Create(start), (double?)actual["origin"]![axis]);
        }
    });

    [Fact]
    public void Curves_give_the_expected_facts() => ForEach("saxs", (_, expected, actual) =>
    {
        Assert.Equal("curve", (string?)actual["kind"]);
        Same(expected, actual, "points", "q_unit");
        if ((double?)expected["guinier_rg_A_freesas_autorg"] is { } rg)
        {
            Assert.InRange((double)actual["rg"]!, 0.9 * rg, 1.1 * rg);
        }
    });

    private static void ForEach(string kind, Action<string, JsonNode, JsonNode> check)
    {
        JsonObject files =
            JsonNode.Parse(File.ReadAllText(External.Shared("data/formats/expected.json")))![kind]!.AsObject();
        Assert.NotEmpty(files);
        Assert.All(files.Select(file => file.Key), name =>
        {
            string path = External.Shared($"data/formats/{name}");
            check(path, files[name]!, JsonNode.Parse(InspectWorkflow.Run(new InspectOptions(path)).ToJson())!);
        });
    }

    /// <summary>
    /// Reads the particles, and holds the spread of all their views against the expected one, where there is one.
    /// </summary>
    private static ParticleCatalog Catalog(string path, JsonNode expected)
    {
        ParticleCatalog catalog = ParticleFile.Read(path, null, FileScope.Default, new NoticeLog(), default).Catalog;
        if (expected["view_direction_tensor_eigenvalues"] is JsonArray eigenvalues)
        {
            Matrix<double> views = CreateMatrix.DenseOfRowArrays(
                catalog.Particles.Select(
                    particle => particle.Pose.ViewDirection()).Select(view => new[] { view.X, view.Y, view.Z }));
            IEnumerable<double> found = (views.TransposeThisAndMultiply(views) / views.RowCount).Svd().S;
            Assert.Equal(eigenvalues.GetValues<double>(), found, (a, b) => Math.Abs(a - b) < 1e-3);
        }

        return catalog;
    }

    private static void Same(JsonNode expected, JsonNode actual, params string[] names) =>
        Assert.Equal(names.Select(name => $"{name} {expected[name]}"), names.Select(name => $"{name} {actual[name]}"));

    private static void Close(JsonNode? expected, double? actual) =>
        Assert.Equal((double?)expected, actual, (a, b) => a == b || Math.Abs((a - b) / a ?? 1) < 1e-6);
}
