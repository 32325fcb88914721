using FusionBridge.Formats;

namespace FusionBridge.Tests.Formats;

public sealed class AtomicFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_failed_write_takes_back_the_folders_that_it_made_and_no_other()
    {
        Directory.CreateDirectory(_scratch["old"]);

        Assert.Throws<InputException>(
            () => AtomicFile.Write(_scratch["old/new/newer/map.mrc"], _ => throw new IOException("Broken")));

        Assert.Equal(["old"], Entries());
    }

    [Fact]
    public void A_draft_leaves_a_folder_that_has_been_put_to_other_use()
    {
        using (AtomicFile.Draft(_scratch["new/a"], _ => { }))
        {
            AtomicFile.Write(_scratch["new/b"], stream => stream.WriteByte(1));
        }

        Assert.Equal(["new", "new/b"], Entries());
    }

    [Fact]
    public void Writing_a_file_removes_its_abandoned_drafts_but_not_one_in_use_or_another_files()
    {
        using AtomicFile inUse = AtomicFile.Draft(_scratch["a"], stream => stream.WriteByte(2));
        string other = Drafts.NewPath(_scratch["b"]);
        Array.ForEach([Drafts.NewPath(_scratch["a"]), other], path => File.WriteAllText(path, "cut short"));

        AtomicFile.Write(_scratch["a"], stream => stream.WriteByte(1));
        inUse.Commit();

        Assert.Equal([Path.GetFileName(other), "a"], Entries());
        Assert.Equal([2], File.ReadAllBytes(_scratch["a"]));
    }

    [Fact]
    public void The_longest_name_can_be_written()
    {
        string name = new('Å', 127);
        AtomicFile.Write(_scratch[name], _ => { });
        Assert.Equal([name], Entries());
    }

    private IEnumerable<string> Entries() => Directory
        .GetFileSystemEntries(_scratch.Path, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(_scratch.Path, path).Replace('\\', '/'))
        .Order(StringComparer.Ordinal);
}
