<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="StrataMeshReader" class="vtkStrataMeshReader" label="Strata Mesh Reader">
      <Documentation short_help="Read a Gmsh or Triangle mesh."
                     long_help="Read a Gmsh or Triangle mesh with its regions and named lines.">
        Reads Gmsh .msh files (formats 1 to 4.1, of any order) and Triangle's .poly and .node/.ele files. Numeric tags
        become the cell arrays region and marker. Each named group becomes a cell array that is 1 on its cells.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The file to read. Example: plate.msh.</Documentation>
      </StringVectorProperty>
      <Hints>
        <ReaderFactory extensions="msh poly node ele" file_description="Gmsh and Triangle meshes (Strata)"/>
        <RepresentationType view="RenderView" type="Surface With Edges"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
