<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="StrataMeshReader" class="vtkStrataMeshReader" label="Strata Mesh Reader">
      <Documentation short_help="Read a Gmsh, Triangle, Abaqus or Medit mesh, or a DXF drawing."
                     long_help="Read a Gmsh, Triangle, Abaqus or Medit mesh, or a DXF drawing, with its named parts.">
        Reads Gmsh .msh files (formats 1 to 4.1, of any order), Triangle's .poly and .node/.ele files, Abaqus and
        CalculiX .inp files, Medit .mesh files and .dxf drawings. Numeric tags become the cell arrays region and marker.
        Each named group, set or layer becomes a cell array that is 1 on its cells.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The file to read. Example: plate.msh.</Documentation>
      </StringVectorProperty>
      <Hints>
        <ReaderFactory extensions="poly node ele mesh" file_description="Triangle and Medit meshes (Strata)"/>
        <RepresentationType view="RenderView" type="Surface With Edges"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <!-- ParaView's readers for AVS, GDAL and, from 5.13 on, Fluent claim these files too. OpenDataFile takes the claimant
       whose name comes first in the alphabet, and makes the first of the sources that has its label. So this is not
       among the sources, and each plugin adds its group to those that ParaView looks through. -->
  <ProxyGroup name="first_readers">
    <SourceProxy name="AFEMMeshReader" class="vtkStrataMeshReader" label="Strata Mesh Reader"
                 base_proxygroup="sources" base_proxyname="StrataMeshReader">
      <Hints>
        <ReaderFactory extensions="msh inp dxf" file_description="Gmsh, Abaqus and DXF files (Strata)"/>
        <RepresentationType view="RenderView" type="Surface With Edges"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
