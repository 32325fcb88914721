using System.Text;
using FusionBridge.Formats;
using FusionBridge.Workflows;

namespace FusionBridge.Tests.Formats;

/// <summary>A file of another program is named for what it is, wherever it is given.</summary>
public sealed class ForeignFormatTests : IDisposable
{
    private readonly TinyProject _project = new();

    [Theory]
    [InlineData("movie.tif", "II*\0\b\0\0\0\0\0\0\0\0\0\0\0", "TIFF")]
    [InlineData("curve.xlsx", "PK\u0003\u0004\u0014\0\0\0", "save it as CSV")]
    [InlineData("particles.sqlite", "SQLite format 3\0", "Scipion")]
    [InlineData("a.mrcs.zst", "(\u00B5/\u00FD\u0004", "zstd")]
    [InlineData("a.mrc", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    [InlineData("a.dat", "\n<!DOCTYPE html>\n<html>", "web page")]
    [InlineData("a.xml", "<?xml version=\"1.0\"?>\n<Movie>", "not canSAS")]
    [InlineData("model", "CRYST1\nATOM      1  N   MET A   1      27.340  24.430   2.614\n", "atomic model")]
    [InlineData("1abc.cif", "data_1ABC\n#\n_entry.id   1ABC\n", "atomic model")]
    [InlineData("a.par", "C           PSI   THETA     PHI       SHX\n1 2 3 4 5\n", "Frealign")]
    [InlineData("a.star", "data_\nloop_\n_cisTEMPositionInStack #1\n1\n", "cisTEM's labels")]
    [InlineData("a.xmd", "# XMIPP_STAR_1 *\ndata_noname\nloop_\n _image\n", "Xmipp")]
    [InlineData("a.lst", "#LSX\n# This file is in fast LST format.\n", "EMAN2")]
    [InlineData("a.edf", "{\nHeaderID = EH:000001:000000:000000 ;\n", "Integrate it")]
    [InlineData("a.box", "10 20 64 64\n", "picked positions")]
    [InlineData("a.hed", "\u0001\0\0\0\0\0\0\0\0\0\0\0\u0001\0\0\0", "IMAGIC")]
    [InlineData("a.bin", "\u0007\u0009\0\u0011abcdefghijklmnop", "binary file")]
    public void Each_reader_names_the_format(string name, string latin1, string expected)
    {
        File.WriteAllBytes(_project[name], Encoding.Latin1.GetBytes(latin1));
        Action[] readers =
        [
            () => InspectWorkflow.Run(new(_project[name])),
            () => _project.Load(_project.Options with { ParticlesPath = name }),
            () => _project.Load(TinyProject.Clean.Replace("Extract/a.mrcs", name)),
            () => MrcFile.ReadMap(_project[name], new()),
            () => SaxsFile.Read(_project[name], FileScope.Default, new()),
        ];
        Assert.All(readers, read => Assert.Contains(expected, Assert.Throws<InputException>(read).Message));
    }

    [Fact]
    public void Files_in_each_others_place_are_named()
    {
        string star = _project.Write("particles.star", TinyProject.Clean), map = _project["Extract/a.mrcs"];
        Assert.Contains("STAR file, not a SAXS curve", Refusal(() => SaxsFile.Read(star, FileScope.Default, new())));
        Assert.Contains("images, not a SAXS curve", Refusal(() => SaxsFile.Read(map, FileScope.Default, new())));
        Assert.Contains("STAR file, not an MRC file", Refusal(() => MrcFile.ReadMap(star, new())));
        Assert.Contains("name its particles.star", Refusal(() => InspectWorkflow.Run(new(_project.Path))));

        static string Refusal(Action read) => Assert.Throws<InputException>(read).Message;
    }

    public void Dispose() => _project.Dispose();
}
